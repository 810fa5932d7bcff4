#include "rsp/voice.h"

#include "base/bits.h"

namespace reprise::rsp {
namespace {

constexpr int unity_gain = 16;

void amplify(int gain, int count, Samples& samples) {
  for (int i = 0; i < count; ++i) samples[i] = saturate((samples[i] * gain) >> 4);
}

}  // namespace

void Voice::change_wave(const Wave& wave) {
  wave_ = &wave;
  position_ = wave.wrap(position_);
}

void Voice::run(const Kernels& kernels, const VoiceSettings& settings, int count, Samples* out) {
  if (settings.leaves_loop && wave_->unlooped() != nullptr) {
    position_ = wave_->position_in_unlooped(position_);
    change_wave(*wave_->unlooped());
  }
  // The resampler's step stops short of 2, so above that the source is first halved.
  const bool is_halved = settings.ratio >= 2;
  const float cap = microcode_ == Microcode::zelda ? 1.99998F : 1.99996F;
  const int step = 2 * static_cast<int>(32768 * std::clamp(settings.ratio * (is_halved ? 0.5F : 1), 0.0F, cap));
  if (out != nullptr) {
    // In a note's first update Mario reads from a frame too early.
    const std::int16_t* source = wave_->at(position_) - (is_new_ && microcode_ == Microcode::mario ? frame_samples : 0);
    if (step == 0) {
      out->fill(0);
    } else if (is_halved) {
      resample_halved(kernels, source, step, count, *out);
    } else {
      kernels.resample(source, fraction_, step, count, out->data());
    }
    if (settings.gain > unity_gain) amplify(settings.gain, count, *out);
    if (settings.filter) filter_.run(kernels, *settings.filter, count, *out);
    if (settings.comb.is_on()) comb(settings.comb, count, *out);
  }
  const int moved = fraction_ + step * count;
  position_ = wave_->wrap(position_ + (moved >> fraction_bits) * (is_halved ? 2 : 1));
  fraction_ = moved & ((1 << fraction_bits) - 1);
  is_new_ = false;
}

void Voice::resample_halved(const Kernels& kernels, const std::int16_t* source, int step, int count,
                            Samples& out) const {
  constexpr int mario_step = 2 * 0xFF60;
  std::array<std::int16_t, Wave::reach / 2> halved{};
  const int needed = resample_taps + ((fraction_ + step * count) >> fraction_bits) + 1;
  source -= 2 * resample_taps;
  if (microcode_ == Microcode::mario) {
    kernels.resample(source, 0, mario_step, needed, halved.data());
  } else {
    for (int i = 0; i < needed; ++i) halved[i] = source[2 * i];  // with no filter
  }
  kernels.resample(&halved[resample_taps], fraction_, step, count, out.data());
}

void Voice::comb(Comb comb, int count, Samples& samples) {
  std::array<std::int16_t, Comb::longest + max_block_frames> line{};
  std::copy_n(samples.begin(), count, std::ranges::copy(before_comb_, line.begin()).out);
  const std::int16_t* delayed = &line[Comb::longest - comb.delay];
  for (int i = 0; i < count; ++i) samples[i] = saturate(delayed[i] + ((samples[i] * comb.gain) >> 15));
  std::copy_n(&line[count], Comb::longest, before_comb_.begin());
}

}  // namespace reprise::rsp
