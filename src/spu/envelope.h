// A voice's volume envelope. Its level runs from 0 to 0x7FFF: up to full in the attack, down to the sustain level in
// the decay, up or down in the sustain, and to 0 in the release. A rate has an exponent in its upper bits and a step in
// the lower two, and 0 is the fastest.
//
// Envelope::Slope has the hardware's rule for one step. For speed, advance() gives straight runs of such steps.
#pragma once

#include <cstdint>

namespace reprise::spu {

/// The two envelope registers as one word, the first in the low half.
struct Adsr {
  struct Field {
    int shift;
    int width;
    constexpr std::uint32_t mask() const { return ((1U << width) - 1) << shift; }
  };

  static constexpr Field sustain_level{0, 4};
  static constexpr Field decay_rate{4, 4};
  static constexpr Field attack_rate{8, 7};
  static constexpr Field attack_exponential{15, 1};
  static constexpr Field release_rate{16, 5};
  static constexpr Field release_exponential{21, 1};
  static constexpr Field sustain_rate{22, 7};
  static constexpr Field sustain_falls{30, 1};
  static constexpr Field sustain_exponential{31, 1};

  constexpr int get(Field field) const { return static_cast<int>((bits & field.mask()) >> field.shift); }
  constexpr void set(Field field, int value) { take(field.mask(), {static_cast<std::uint32_t>(value) << field.shift}); }
  constexpr void take(std::uint32_t mask, Adsr from) { bits = (bits & ~mask) | (from.bits & mask); }
  bool operator==(const Adsr&) const = default;

  std::uint32_t bits = 0;
};

/// Levels for some frames: a staircase that moves by `delta` every 2^shift frames.
struct Ramp {
  int frames = 0;
  int level = 0;
  int delta = 0;
  int shift = 0;
  int phase = 0;  // frames of the first stair that have already passed

  constexpr int at(int frame) const {
    constexpr int most_stairs = 0x8000;  // so many cross the whole range; more could overflow
    const int stairs = (frame + phase) >> shift;
    return level + delta * (stairs < most_stairs ? stairs : most_stairs);
  }
};

class Envelope {
 public:
  static constexpr int full = 0x7FFF;

  void key_on() { *this = Envelope(Phase::attack); }
  void key_off();
  void stop() { *this = Envelope(); }

  /// Moves on by at least one frame and at most `frames`, and returns the levels of those frames.
  Ramp advance(Adsr adsr, int frames);

  int level() const { return level_; }
  bool finished() const { return phase_ == Phase::off; }

  Envelope() = default;

 private:
  enum class Phase : std::uint8_t { attack, decay, sustain, release, off };
  struct Slope;

  explicit Envelope(Phase phase) : phase_(phase) {}
  Slope slope(Adsr adsr) const;
  bool phase_is_over(Adsr adsr) const;

  Phase phase_ = Phase::off;
  int level_ = 0;
  int timer_ = 0;
};

}  // namespace reprise::spu
