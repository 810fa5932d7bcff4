#include "rsp/resampler.h"

#include <cstring>

namespace reprise::rsp {

void Resampler::start(const Wave& wave, int start) {
  wave_ = &wave;
  position_ = wave.first_position(start);
  fraction_ = 0;
  is_new_ = true;
  history_ = {};
}

void Resampler::change_wave(const Wave& wave) {
  wave_ = &wave;
  position_ = wave.wrap(position_);
}

void Resampler::leave_loop() {
  if (wave_->unlooped() == nullptr) return;
  position_ = wave_->position_in_unlooped(position_);
  change_wave(*wave_->unlooped());
}

void Resampler::run(float ratio, int count, ResamplerSpace& space, Samples* out) {
  const Pitch pitch = Pitch::of(ratio, *rules_);
  const int step = 2 * pitch.rate;
  const int moved = fraction_ + step * count;
  const int used = moved >> fraction_bits;
  // The drivers forget to halve a synthetic wave, which then sounds an octave low.
  const bool is_halved = pitch.is_halved && !wave_->is_synthetic();
  const std::int16_t* source = is_halved ? halved_source(used, space) : plain_source(used, space);
  if (out != nullptr && step == 0) out->fill(0);
  if (out != nullptr && step != 0) kernels_->resample(source, fraction_, step, count, out->data());
  std::memcpy(history_.data(), source + used - resample_taps, sizeof(history_));
  position_ = wave_->wrap(position_ + (is_halved ? 2 * used : used));
  fraction_ = moved & ((1 << fraction_bits) - 1);
  is_new_ = false;
}

/// `used` samples, with the history before them.
const std::int16_t* Resampler::plain_source(int used, ResamplerSpace& space) const {
  // Mostly they lie just so in the wave, and need no copy.
  const std::int16_t* in_wave = wave_->at(position_);
  const bool follows_on = std::memcmp(history_.data(), in_wave - resample_taps, sizeof(history_)) == 0;
  if (follows_on && !starts_early()) return in_wave;
  std::int16_t* source = std::ranges::copy(history_, space.line.data()).out;
  copy_source(0, used, source);
  return source;
}

const std::int16_t* Resampler::halved_source(int used, ResamplerSpace& space) const {
  std::int16_t* source = &space.line[resample_taps];
  if (rules_->halving == Rules::Halving::every_second_sample) {
    const std::int16_t* in_wave = wave_->at(position_);
    for (int i = 0; i < used; ++i) source[i] = in_wave[2 * i];
  } else {
    // The signal processor has no room for all of it, so it comes in two parts of even length.
    const int first_part = used / 2 * 2;
    halve_part(0, first_part, space, source);
    halve_part(first_part, 2 * used - first_part, space, source + first_part / 2);
  }
  std::ranges::copy(history_, space.line.begin());
  return source;
}

/// Each part is resampled from silence, at a step just short of 2, and its first two results are dropped.
void Resampler::halve_part(int first, int length, ResamplerSpace& space, std::int16_t* out) const {
  constexpr int step = 2 * 0xFF60;
  constexpr int dropped = 2;
  std::fill_n(space.part.begin(), resample_taps, 0);
  std::int16_t* part = &space.part[resample_taps];
  copy_source(first, length + 1, part);  // the last result reads one sample past the part
  kernels_->resample(part, dropped * step, step, length / 2, out);
}

/// From `first` samples past the position.
void Resampler::copy_source(int first, int length, std::int16_t* out) const {
  const int zeros = first == 0 && starts_early() ? std::min(frame_samples, length) : 0;
  std::copy_n(wave_->at(position_ + first), length - zeros, std::fill_n(out, zeros, 0));
}

}  // namespace reprise::rsp
