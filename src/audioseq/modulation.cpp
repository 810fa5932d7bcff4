#include "audioseq/modulation.h"

#include <algorithm>

#include "audioseq/tables.h"

namespace reprise::audioseq {
namespace {

constexpr int no_bend = 128;  // in tables::octave_bend
constexpr float depth_scale = 4096;

constexpr int cycle_steps = 64;
constexpr int phase_per_step = 1024;

int sine_at(int step) {
  constexpr int sine = 2;
  return tables::zelda_waves[sine][step];
}

int triangle_at(int step) {
  constexpr int half = cycle_steps / 2;
  const int height = 8 * std::min(step % half, half - 1 - step % half);
  return step < half ? height : -height;
}

/// A depth of 4096 reaches the bend of that row of the table.
float bent_factor(float depth, int bend) { return 1 + depth / depth_scale * (tables::octave_bend[no_bend + bend] - 1); }

float falling_sine_factor(float depth, int step) {
  const float top = 1 + depth / depth_scale;
  const float bottom = 1 / top;
  const float height = static_cast<float>(sine_at(step) + 32768) / 65536;
  return 1 / (bottom + height * (top - bottom));
}

}  // namespace

float Glide::step() {
  if (!settings_.is_on) return 1;
  progress_ = std::min(progress_ + settings_.speed, 127.0F);
  return 1 + settings_.extent * (tables::octave_bend[no_bend + static_cast<int>(progress_)] - 1);
}

Vibrato::Vibrato(PitchRules::Vibrato shape, const VibratoSettings& settings, bool glides)
    : shape_(shape),
      active_(shape != PitchRules::Vibrato::triangle || glides || settings.depth.start != 0 ||
              settings.depth.target != 0),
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
  const bool in_integers = shape_ == PitchRules::Vibrato::triangle;
  depth_.step(settings.depth, in_integers);
  rate_.step(settings.rate, in_integers);
  if (depth_.value == 0) return 1;
  phase_ += static_cast<std::uint32_t>(static_cast<int>(rate_.value));
  const int step = static_cast<int>(phase_ / phase_per_step % cycle_steps);
  switch (shape_) {
    case PitchRules::Vibrato::triangle: return bent_factor(depth_.value, triangle_at(step));
    case PitchRules::Vibrato::rising_sine: return bent_factor(depth_.value, sine_at(step) >> 8);
    case PitchRules::Vibrato::falling_sine: break;
  }
  return falling_sine_factor(depth_.value, step);
}

}  // namespace reprise::audioseq
