#include "spu/envelope.h"

#include <algorithm>
#include <cstdlib>

namespace reprise::spu {
namespace {

constexpr int timer_bits = 15;
constexpr int timer_span = 1 << timer_bits;
constexpr int every_frame = 11;      // the exponent up to which the level moves on each frame
constexpr int attack_knee = 0x6000;  // above it, an exponential attack rises a quarter as fast
constexpr int sustain_step = 0x800;
constexpr int frozen_rate = 127;
constexpr int frozen_release_rate = 31;
constexpr int never = timer_bits + 1;

int decay_target(Adsr adsr) { return (adsr.get(Adsr::sustain_level) + 1) * sustain_step; }

}  // namespace

/// How the level moves now, and how far it can go before that changes.
struct Envelope::Slope {
  int delta;
  int shift;  // a step every 2^shift frames, or `never`
  int bound;  // the step that reaches this level is the last of its kind

  static Slope rising(int rate, bool exponential, int level) {
    const int exponent = rate >> 2;
    Slope slope = linear(rate, 7 - (rate & 3), full);
    if (exponential && level <= attack_knee) slope.bound = attack_knee + 1;
    if (exponential && level > attack_knee && slope.shift != never) {
      const int slower = std::clamp(exponent - 9, 0, 2);
      slope.delta >>= 2 - slower;
      slope.shift = std::min(slope.shift + slower, never);
    }
    return slope;
  }

  static Slope falling(int rate, bool exponential, int level) {
    Slope slope = linear(rate, (rate & 3) - 8, 0);
    if (exponential && level > 0) {
      const int steepness = -slope.delta;
      slope.delta = (slope.delta * level) >> 15;
      slope.bound = ((-slope.delta - 1) << 15) / steepness;
    }
    return slope;
  }

  static Slope linear(int rate, int step, int bound) {
    const int exponent = rate >> 2;
    const int shift = rate == frozen_rate ? never : std::clamp(exponent - every_frame, 0, timer_bits);
    return {step * (1 << std::max(0, every_frame - exponent)), shift, bound};
  }
};

Envelope::Slope Envelope::slope(Adsr adsr) const {
  switch (phase_) {
    case Phase::attack:
      return Slope::rising(adsr.get(Adsr::attack_rate), adsr.get(Adsr::attack_exponential) != 0, level_);
    case Phase::decay: {
      Slope decay = Slope::falling(4 * adsr.get(Adsr::decay_rate), true, level_);
      decay.bound = std::max(decay.bound, decay_target(adsr));
      return decay;
    }
    case Phase::sustain: {
      const auto direction = adsr.get(Adsr::sustain_falls) != 0 ? Slope::falling : Slope::rising;
      return direction(adsr.get(Adsr::sustain_rate), adsr.get(Adsr::sustain_exponential) != 0, level_);
    }
    case Phase::release: {
      const int rate = adsr.get(Adsr::release_rate);
      return Slope::falling(rate == frozen_release_rate ? frozen_rate : 4 * rate,
                            adsr.get(Adsr::release_exponential) != 0, level_);
    }
    case Phase::off: break;
  }
  return {0, never, 0};
}

bool Envelope::phase_is_over(Adsr adsr) const {
  return (phase_ == Phase::attack && level_ == full) || (phase_ == Phase::decay && level_ <= decay_target(adsr)) ||
         (phase_ == Phase::release && level_ == 0);
}

void Envelope::key_off() {
  if (phase_ >= Phase::release) return;
  phase_ = Phase::release;
  timer_ = 0;
}

Ramp Envelope::advance(Adsr adsr, int frames) {
  Ramp ramp{.frames = phase_is_over(adsr) ? 1 : frames, .level = level_};
  if (const Slope now = slope(adsr); now.shift != never) {
    const int increment_bits = timer_bits - now.shift;
    const bool pinned = level_ == (now.delta > 0 ? full : 0);
    ramp.delta = pinned ? 0 : now.delta;
    ramp.shift = now.shift;
    ramp.phase = timer_ >> increment_bits;
    if (const int room = std::abs(now.bound - level_); std::abs(ramp.at(ramp.frames) - level_) >= room && !pinned) {
      const int steps = std::max(1, (room + std::abs(now.delta) - 1) / std::abs(now.delta));
      ramp.frames = std::min(ramp.frames, (steps << now.shift) - ramp.phase);
    }
    const int passed = ramp.phase + ramp.frames;
    const bool stepped = (passed >> now.shift) > 0;
    timer_ = stepped ? (passed << increment_bits) % timer_span : timer_ + (ramp.frames << increment_bits);
    level_ = std::clamp(ramp.at(ramp.frames), 0, full);
  }
  if (phase_is_over(adsr)) {
    phase_ = static_cast<Phase>(static_cast<int>(phase_) + 1);
    timer_ = 0;
  }
  return ramp;
}

}  // namespace reprise::spu
