// The filter's taps and the comb.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace reprise::rsp {

constexpr int tap_count = 8;
using Taps = std::array<std::int16_t, tap_count>;  // 32768 is 1

/// Where the taps for a pair of cutoffs come from.
enum class FilterTables : std::uint8_t {
  shindou,  // tables of its own; a low-pass and a high-pass row are summed
  ocarina,  // the mean of the two rows
  majora,   // tables of band filters
};

/// Cutoffs are from 0, which is none, to 15. Nothing where the driver leaves the taps as they were.
std::optional<Taps> filter_taps(int low_pass, int high_pass, FilterTables tables);

struct Comb {
  static constexpr int longest = 127;

  int size = 0;           // of the delay, in bytes
  std::int16_t gain = 0;  // of the undelayed sound

  int delay() const { return size / 2; }
  bool is_on() const { return size != 0 && gain != 0; }
};

}  // namespace reprise::rsp
