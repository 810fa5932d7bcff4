#include "rsp/effects.h"

#include <algorithm>
#include <cstdlib>
#include <span>

#include "rsp/tables.h"

namespace reprise::rsp {
namespace {

Taps taps_from(std::span<const std::int16_t> table, int first) {
  Taps taps{};
  std::copy_n(&table[first], tap_count, taps.begin());
  return taps;
}

Taps shindou_taps(int low_pass, int high_pass) {
  Taps sum = low_pass == 0 ? Taps{} : taps_from(shindou_low_pass_taps, tap_count * (low_pass - 1));
  const Taps high = high_pass == 0 ? Taps{} : taps_from(shindou_high_pass_taps, tap_count * (high_pass - 1));
  std::ranges::transform(sum, high, sum.begin(), [](int a, int b) { return static_cast<std::int16_t>(a + b); });
  return sum;
}

}  // namespace

std::optional<Taps> filter_taps(int low_pass, int high_pass, FilterTables tables) {
  if (tables == FilterTables::shindou) return shindou_taps(low_pass, high_pass);
  Taps low = taps_from(low_pass_taps, tap_count * low_pass);
  if (high_pass == 0) return low;
  const Taps high = taps_from(high_pass_taps, tap_count * (high_pass - 1));
  if (low_pass == 0) return high;
  if (tables == FilterTables::ocarina) {
    std::ranges::transform(low, high, low.begin(), [](int a, int b) { return static_cast<std::int16_t>((a + b) / 2); });
    return low;
  }
  if (low_pass == high_pass) return std::nullopt;
  // The tables have a row for each pair of cutoffs, but the driver forgets to multiply by the length of a row.
  const int earlier = std::min(low_pass, high_pass) - 1;
  const int row = earlier * (29 - earlier) / 2 + std::abs(low_pass - high_pass) - 1;
  return taps_from(low_pass < high_pass ? band_stop_taps : band_pass_taps, row);
}

}  // namespace reprise::rsp
