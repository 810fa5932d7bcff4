// A value that moves a fixed step each tick. As in the driver, nothing snaps it to its target at the end.
#pragma once

#include "base/bits.h"

namespace reprise::akao {

/// `Word` is the driver's own type for the value, at whose ends it wraps. That is heard when an instruction sets the
/// value without stopping the slide (probes ff7/mix109 and ff9/mix101).
template <class Word>
struct Slide {
  Word value = 0;
  std::int32_t step = 0;
  int ticks_left = 0;

  /// `kept` masks the bits of the present value that survive.
  void start(std::int32_t target, int ticks, std::int32_t kept = -1) {
    value = static_cast<Word>(value & kept);
    step = wrap32(std::int64_t{target} - value) / ticks;
    ticks_left = ticks;
  }

  void set(std::int32_t to) {
    move_to(to);
    ticks_left = 0;
  }

  /// A slide that is running goes on from there.
  void move_to(std::int32_t to) { value = static_cast<Word>(to); }

  /// True if it moved in any bit from `noticed_bit` up.
  bool advance(int ticks, int noticed_bit = 0) {
    if (ticks_left == 0) return false;
    const int steps = std::min(ticks, ticks_left);
    const Word before = value;
    value = static_cast<Word>(value + std::int64_t{step} * steps);
    ticks_left -= steps;
    return (value >> noticed_bit) != (before >> noticed_bit);
  }

  void describe(Fingerprint& print) const { print.add(value, ticks_left, ticks_left == 0 ? 0 : step); }
};

using LongSlide = Slide<std::int32_t>;
using ShortSlide = Slide<std::uint16_t>;

}  // namespace reprise::akao
