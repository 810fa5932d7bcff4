#include "audioseq/modulation.h"

#include <algorithm>

#include "audioseq/tables.h"

namespace reprise::audioseq {
namespace {

constexpr int no_bend = 128;  // in tables::octave_bend
constexpr float depth_scale = 4096;

/// Swings evenly in pitch, and goes down first.
float sine_factor(float depth, int step) {
  constexpr int sine = 2;
  const float top = 1 + depth / depth_scale;
  const float bottom = 1 / top;
  return 1 / (bottom + static_cast<float>(tables::zelda_waves[sine][step] + 32768) / 65536 * (top - bottom));
}

float triangle_factor(float depth, int step) {
  const int in_half = step % 32;
  const int height = 8 * std::min(in_half, 31 - in_half);
  return 1 + depth / depth_scale * (tables::octave_bend[no_bend + (step < 32 ? height : -height)] - 1);
}

}  // namespace

float Glide::step() {
  if (settings_.speed == 0) return 1;
  progress_ = std::min(progress_ + settings_.speed, 127.0F);
  return 1 + settings_.extent * (tables::octave_bend[no_bend + static_cast<int>(progress_)] - 1);
}

Vibrato::Vibrato(Lineage lineage, const VibratoSettings& settings, bool glides)
    : lineage_(lineage),
      active_(lineage == Lineage::zelda || glides || settings.depth.start != 0 || settings.depth.target != 0),
      delay_(settings.delay) {
  const auto begin = [](const VibratoSettings::Ramp& ramp) {
    return Ramped{static_cast<float>(ramp.updates == 0 ? ramp.target : ramp.start), ramp.updates};
  };
  depth_ = begin(settings.depth);
  rate_ = begin(settings.rate);
}

void Vibrato::Ramped::step(const VibratoSettings::Ramp& ramp, bool in_integers) {
  const auto target = static_cast<float>(ramp.target);
  if (timer > 0) {
    const float change = (target - value) / static_cast<float>(timer);
    value = timer == 1 ? target : value + (in_integers ? static_cast<float>(static_cast<int>(change)) : change);
    --timer;
  } else if (static_cast<int>(value) != ramp.target) {
    timer = ramp.updates;
    if (timer == 0) value = target;
  }
}

float Vibrato::step(const VibratoSettings& settings) {
  if (!active_) return 1;
  if (delay_ > 0) {
    --delay_;
    return 1;
  }
  const bool is_mario = lineage_ == Lineage::mario;
  depth_.step(settings.depth, is_mario);
  rate_.step(settings.rate, is_mario);
  if (depth_.value == 0) return 1;
  phase_ += static_cast<std::uint32_t>(static_cast<int>(rate_.value));
  const int step = static_cast<int>((phase_ >> 10) & 63);
  return is_mario ? triangle_factor(depth_.value, step) : sine_factor(depth_.value, step);
}

}  // namespace reprise::audioseq
