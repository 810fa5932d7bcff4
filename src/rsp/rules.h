// How the games' mixers differ. The defaults are those of Super Mario 64 in America and Japan.
//
// Its rules and Ocarina of Time's were checked against recordings of the retail microcode. The others rest on reading
// the drivers.
#pragma once

#include <cstdint>

namespace reprise::rsp {

struct Rules {
  /// How a side's level moves to its target within an update.
  enum class Ramp : std::uint8_t {
    geometric_coarse,  // by a constant factor, which comes from tables of 128 levels
    geometric,         // the same, for any level
    linear,            // by a constant step for each group of eight samples
  };
  /// The resampler's step stops short of 2, so the source of a higher note is halved first.
  enum class Halving : std::uint8_t { resampled, every_second_sample };

  Ramp ramp = Ramp::geometric_coarse;
  /// What the driver's side levels are multiplied by. Full is 32767 on a geometric ramp and 65535 on a linear one.
  int level_unit = 1;

  Halving halving = Halving::resampled;
  float highest_step = 1.99996F;
  /// A sampled note's first update reads 16 zeros first, and so loses its last 16 samples.
  bool starts_a_frame_early = true;

  /// The echo begins the dry mix as it is. Otherwise it is mixed in at a gain just below 1.
  bool copies_echo = true;
  /// On a linear ramp: a step of the send, in 65536ths. A geometric one takes the send as signed 128ths.
  int send_unit = 512;
  /// On a linear ramp: bit 7 of the send is no part of its size, and swaps its sides.
  bool send_can_swap = true;
  /// A note's send ramps from what the voice's last note had.
  bool send_carries_over = false;

  /// Each update filters with the mean of the taps that it is given and those last used, which begin as zeros.
  bool filter_fades_in = false;
  bool filters_before_gain = false;

  constexpr int full_level() const { return ramp == Ramp::linear ? UINT16_MAX : INT16_MAX; }
};

}  // namespace reprise::rsp
