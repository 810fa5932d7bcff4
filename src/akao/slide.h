// A value that moves a fixed step each tick. As in the driver, nothing snaps it to its target at the end.
#pragma once

#include "base/bits.h"

namespace reprise::akao {

struct Slide {
  std::int32_t value = 0;
  std::int32_t step = 0;
  int ticks_left = 0;

  /// `kept` masks the bits of the present value that survive.
  void start(std::int32_t target, int ticks, std::int32_t kept = -1) {
    value &= kept;
    step = wrap32(std::int64_t{target} - value) / ticks;
    ticks_left = ticks;
  }

  void set(std::int32_t to) {
    value = to;
    ticks_left = 0;
  }

  /// True if it moved in any bit from `shift` up.
  bool advance(int shift = 0) {
    if (ticks_left == 0) return false;
    --ticks_left;
    const std::int32_t before = value;
    value = wrap32(std::int64_t{value} + step);
    return (value >> shift) != (before >> shift);
  }

  void describe(Fingerprint& print) const { print.add(value, ticks_left, ticks_left == 0 ? 0 : step); }
};

}  // namespace reprise::akao
