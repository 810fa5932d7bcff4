#include "rsp/geometric_ramp.h"

#include "base/portable_math.h"

namespace reprise::rsp {
namespace {

constexpr std::uint32_t one = 1 << fraction_bits;
constexpr int coarse_step = 0x100;
constexpr int coarse_levels = 128;

/// A factor is the product of an entry for the target and one for the source.
struct FactorTable {
  std::array<float, coarse_levels> to{};    // 65536 times the root of the level
  std::array<float, coarse_levels> from{};  // 1 over that root
};

/// By Newton's method, from a guess that is near.
constexpr double root_of(double value, int degree, double guess) {
  constexpr int rounds = 6;
  for (int round = 0; round < rounds; ++round) {
    double power = 1;
    for (int i = 1; i < degree; ++i) power *= guess;
    guess += (value / power - guess) / degree;
  }
  return guess;
}

constexpr FactorTable factor_table(int groups) {
  constexpr double first_guess = 1.4;
  constexpr int decimals = 1'000'000;  // the driver's second table has six
  FactorTable table{.to = {one}, .from = {1}};
  double root = first_guess;
  for (int level = 1; level < coarse_levels; ++level) {
    root = root_of(level * coarse_step, groups, root);
    const double inverse = static_cast<float>(1 / root);
    const int rounded = (static_cast<int>(2 * decimals * inverse) + 1) / 2;
    table.to[level] = static_cast<float>(one * root);
    table.from[level] = static_cast<float>(static_cast<double>(rounded) / decimals);
  }
  return table;
}

constexpr FactorTable short_update = factor_table(128 / group_size);
constexpr FactorTable usual_update = factor_table(136 / group_size);
constexpr FactorTable long_update = factor_table(144 / group_size);

/// (to / from)^(8 / count), in 16.16.
std::uint32_t factor_for(Rules::Ramp kind, int from, int to, int count) {
  if (kind == Rules::Ramp::geometric) {
    const double factor = math::exp2(math::log2(static_cast<double>(to) / from) * group_size / count);
    return std::min(static_cast<std::uint32_t>(one * factor), 2 * one - 1);
  }
  const FactorTable* table = &usual_update;  // which also serves lengths that have none
  if (count == 128) table = &short_update;
  if (count == 144) table = &long_update;
  return static_cast<std::uint32_t>(table->to[to / coarse_step] * table->from[from / coarse_step]);
}

}  // namespace

void GeometricRamp::aim(Rules::Ramp kind, int target, int count) {
  const int source = this->target();
  has_arrived_ = target == source;
  if (has_arrived_) return;
  ramp_.target = target * one;
  ramp_.factor = factor_for(kind, source, target, count);
  // The first group runs straight through one factor. Its last share is 65535, as 65536 would not fit.
  const std::int64_t start = std::int64_t{source} * one;
  const std::int64_t change = std::min<std::int64_t>(std::int64_t{source} * ramp_.factor, INT32_MAX) - start;
  for (int i = 0; i < group_size; ++i) {
    const std::int64_t share = std::min(one * (i + 1) / group_size, one - 1);
    ramp_.levels[i] = ramp_.stopped(static_cast<std::uint32_t>(start + ((change * share) >> fraction_bits)));
  }
}

// A ramp that falls short within its update goes on in the next, unless it is aimed anew.
bool GeometricRamp::run(const Kernels& kernels, int count, Samples& levels) {
  if (has_arrived_) return false;
  kernels.ramp_mario(ramp_, count, levels.data());
  has_arrived_ = ramp_.levels.front() == ramp_.target && ramp_.levels.back() == ramp_.target;
  return true;
}

}  // namespace reprise::rsp
