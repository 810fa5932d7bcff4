#include "loudness.h"

#include <ebur128.h>

#include <cmath>

#include "platform.h"

namespace reprise::cli {

struct LoudnessMeter::State {
  ebur128_state* meter;
  std::size_t frames_missing;  // of one gating block, which the shortest song must fill too
  int peak = 0;
};

LoudnessMeter::LoudnessMeter(int sample_rate) {
  constexpr int block_milliseconds = 400;
  state_ = std::make_unique<State>(State{ebur128_init(2, sample_rate, EBUR128_MODE_I),
                                         static_cast<std::size_t>(sample_rate + 10) * block_milliseconds / 1000});
  if (state_->meter == nullptr) throw std::bad_alloc();
}

LoudnessMeter::~LoudnessMeter() { ebur128_destroy(&state_->meter); }

void LoudnessMeter::add(std::span<const std::int16_t> samples) {
  const std::size_t frames = samples.size() / 2;
  if (ebur128_add_frames_short(state_->meter, samples.data(), frames) != EBUR128_SUCCESS) throw std::bad_alloc();
  state_->frames_missing -= std::min(frames, state_->frames_missing);
  for (const std::int16_t sample : samples) state_->peak = std::max(state_->peak, std::abs(sample));
}

Loudness LoudnessMeter::finish() {
  if (state_->frames_missing > 0) add(std::vector<std::int16_t>(2 * state_->frames_missing));
  double lufs = 0;
  const bool heard = ebur128_loudness_global(state_->meter, &lufs) == EBUR128_SUCCESS && std::isfinite(lufs);
  return {heard ? std::optional(lufs) : std::nullopt, state_->peak / 32768.0};
}

Result<Loudness> measure(const Song& song, const PlayOptions& options) {
  return song.play(options).and_then([](Player player) -> Result<Loudness> {
    LoudnessMeter meter(player.sample_rate());
    std::vector<std::int16_t> buffer(std::size_t{1} << 15);
    while (const std::size_t frames = player.render(buffer)) {
      if (interrupted()) return tl::unexpected(Error{});
      meter.add(std::span(buffer).first(2 * frames));
    }
    return meter.finish();
  });
}

double decibels(double gain) { return 20 * std::log10(gain); }
double gain_of(double decibels) { return std::pow(10, decibels / 20); }

}  // namespace reprise::cli
