// Zelda's filter and comb.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace reprise::rsp {

constexpr int tap_count = 8;
using Taps = std::array<std::int16_t, tap_count>;

/// Cutoffs are from 0, which is none, to 15. Nothing where the driver leaves the taps as they were.
std::optional<Taps> filter_taps(int low_pass, int high_pass, bool has_band_tables);

struct Comb {
  static constexpr int longest = 127;

  int delay = 0;
  std::int16_t gain = 0;  // of the undelayed sound

  bool is_on() const { return delay != 0 && gain != 0; }
};

}  // namespace reprise::rsp
