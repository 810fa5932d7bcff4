// Highway compiles this file once for each instruction set. Lanes run along time and are 16 bits wide, as on the RSP.
#include <algorithm>

#include "base/vector_targets.h"
#include "rsp/kernels.h"
#include "rsp/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rsp/kernels_vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "base/tap_walk_inl.h"

HWY_BEFORE_NAMESPACE();
namespace reprise::rsp::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR
const Kernels* kernels() { return &scalar_kernels(); }
#else
using namespace reprise::HWY_NAMESPACE;

constexpr int width = 2 * lanes;

HWY_INLINE Halves load(const std::int16_t* from) { return hn::LoadU(halves, from); }
HWY_INLINE void store(Halves value, std::int16_t* to) { hn::StoreU(value, halves, to); }
constexpr hn::Rebind<std::int16_t, decltype(words)> narrow;

constexpr int phase_bits = fraction_bits - phase_shift;
constexpr auto weight_rows = [] {
  WeightRows<phase_bits> rows{};
  std::ranges::copy(resample_weights, rows.begin());
  return rows;
}();

/// At a step of 1, as drums often have, every output has the same weights.
void resample_in_step(const std::int16_t* source, int fraction, int count, std::int16_t* out) {
  const std::int16_t* weights = &weight_rows[resample_taps * ((fraction & UINT16_MAX) >> phase_shift)];
  const std::int16_t* first = source + (fraction >> fraction_bits) - resample_taps;
  const Halves w0 = all(weights[0]);
  const Halves w1 = all(weights[1]);
  const Halves w2 = all(weights[2]);
  const Halves w3 = all(weights[3]);
  for (int i = 0; i < count; i += width) {
    const Halves even = hn::Add(hn::MulFixedPoint15(load(first + i), w0), hn::MulFixedPoint15(load(first + i + 2), w2));
    const Halves odd =
        hn::Add(hn::MulFixedPoint15(load(first + i + 1), w1), hn::MulFixedPoint15(load(first + i + 3), w3));
    store(hn::SaturatedAdd(even, odd), out + i);
  }
}

/// Where each output's weights begin in weight_rows. Fractions wrap round by themselves in 16 bits.
HWY_INLINE void find_rows(int fraction, int step, int count, BlockOf<std::uint16_t>& rows) {
  const hn::RebindToUnsigned<decltype(halves)> plain;
  Halves fractions = hn::Add(all(fraction), hn::Mul(hn::Iota(halves, 0), all(step)));
  for (int i = 0; i < count; i += width) {
    hn::StoreU(hn::ShiftLeft<2>(hn::ShiftRight<phase_shift>(hn::BitCast(plain, fractions))), plain, &rows[i]);
    fractions = hn::Add(fractions, all(step * width));
  }
}

// No two of the four products can overflow, so only their whole sum saturates.
void resample(const std::int16_t* source, int fraction, int step, int count, std::int16_t* out) {
  if (step == 1 << fraction_bits) return resample_in_step(source, fraction, count, out);
  BlockOf<std::uint16_t> rows;  // NOLINT(*-member-init): filled below, and clearing it would cost as much
  find_rows(fraction, step, count, rows);
  TapWalk walk(fraction, step);
  for (std::ptrdiff_t i = 0; i < count; i += lanes, walk.advance()) {
    const Quads x = walk.slow_samples(source - resample_taps);
    const Quads w = load_quads([&](int output) HWY_ATTR { return weight_rows.data() + rows[i + output]; });
    const Halves pairs = hn::Add(hn::MulFixedPoint15(x.front, w.front), hn::MulFixedPoint15(x.back, w.back));
    hn::StoreU(hn::DemoteTo(narrow, dot_pairs(pairs, all(1))), narrow, out + i);
  }
}

void filter(const std::int16_t* in, const Taps& taps, int count, std::int16_t* out) {
  for (int i = 0; i < count; i += lanes) {
    // Eight products can overflow 32 bits, so their upper and lower parts are summed apart.
    Words upper = hn::Zero(words);
    Words lower = hn::Set(words, rounding);
    for (int k = 0; k < tap_count; ++k) {
      const Words product = hn::Mul(hn::PromoteTo(words, hn::LoadU(narrow, in + i - k)), hn::Set(words, taps[k]));
      upper = hn::Add(upper, hn::ShiftRight<15>(product));
      lower = hn::Add(lower, hn::And(product, hn::Set(words, 0x7FFF)));
    }
    hn::StoreU(hn::DemoteTo(narrow, hn::Add(upper, hn::ShiftRight<15>(lower))), narrow, out + i);
  }
}

void mix_zelda(const std::int16_t* in, const ZeldaSide& side, int count, std::int16_t* dry, std::int16_t* wet) {
  const Halves group = hn::ShiftRight<3>(hn::Iota(halves, 0));
  Halves level = hn::Add(all(side.level.start), hn::Mul(group, all(side.level.step)));
  Halves send = hn::Add(all(side.send.start), hn::Mul(group, all(side.send.step)));
  const Halves level_step = all(side.level.step * (width / group_size));
  const Halves send_step = all(side.send.step * (width / group_size));
  const Halves dry_mask = all(side.dry_mask);
  const Halves wet_mask = all(side.wet_mask);
  for (int i = 0; i < count; i += width) {
    const Halves sample = hn::Xor(scale(load(in + i), level), dry_mask);
    store(hn::SaturatedAdd(load(dry + i), sample), dry + i);
    if (wet != nullptr) store(hn::SaturatedAdd(load(wet + i), hn::Xor(scale(sample, send), wet_mask)), wet + i);
    level = hn::Add(level, level_step);
    send = hn::Add(send, send_step);
  }
}

/// (into * almost_one + sample * gain + rounding) >> 15, saturated.
HWY_INLINE Halves mixed(Halves into, Halves sample, Halves gain) {
  const auto rounded = [](Words sum) HWY_ATTR { return hn::ShiftRight<15>(hn::Add(sum, hn::Set(words, rounding))); };
  const Halves keep = all(almost_one);
  return hn::ReorderDemote2To(
      halves, rounded(dot_pairs(hn::InterleaveLower(halves, into, sample), hn::InterleaveLower(halves, keep, gain))),
      rounded(dot_pairs(hn::InterleaveUpper(halves, into, sample), hn::InterleaveUpper(halves, keep, gain))));
}

template <bool Rises>
HWY_INLINE void ramp_lanes(GeometricLevels& ramp, int first, int count, std::int16_t* levels) {
  const hn::RebindToUnsigned<decltype(words)> plain;
  const auto low_half = hn::Set(plain, UINT16_MAX);
  const auto fraction = hn::Set(plain, ramp.factor & UINT16_MAX);
  const auto target = hn::Set(plain, ramp.target);
  auto level = hn::LoadU(plain, &ramp.levels[first]);
  for (int i = first; i < count; i += group_size) {
    const auto whole = hn::ShiftRight<fraction_bits>(level);
    hn::StoreU(hn::DemoteTo(narrow, hn::BitCast(words, whole)), narrow, levels + i);
    const auto rest = hn::ShiftRight<fraction_bits>(hn::Mul(hn::And(level, low_half), fraction));
    const auto part = hn::Add(hn::Mul(whole, fraction), rest);
    level = Rises ? hn::Min(hn::Add(level, part), target) : hn::Max(part, target);
  }
  hn::StoreU(level, plain, &ramp.levels[first]);
}

void ramp_mario(GeometricLevels& ramp, int count, std::int16_t* levels) {
  static_assert(group_size % lanes == 0);
  for (int first = 0; first < group_size; first += lanes)
    ramp.rises() ? ramp_lanes<true>(ramp, first, count, levels) : ramp_lanes<false>(ramp, first, count, levels);
}

void mix_mario(const std::int16_t* in, const std::int16_t* levels, int send, int count, std::int16_t* dry,
               std::int16_t* wet) {
  for (int i = 0; i < count; i += width) {
    const Halves level = load(levels + i);
    const Halves sample = load(in + i);
    store(mixed(load(dry + i), sample, hn::MulFixedPoint15(level, all(almost_one))), dry + i);
    if (wet != nullptr) store(mixed(load(wet + i), sample, hn::MulFixedPoint15(level, all(send))), wet + i);
  }
}

void mix(const std::int16_t* in, int gain, int count, std::int16_t* out) {
  for (int i = 0; i < count; i += width) store(mixed(load(out + i), load(in + i), all(gain)), out + i);
}

void interleave(const std::int16_t* left, const std::int16_t* right, int count, Frame* out) {
  for (int i = 0; i < count; i += width) hn::StoreInterleaved2(load(left + i), load(right + i), halves, &out[i].left);
}

const Kernels* kernels() {
  static constexpr Kernels table{resample, filter, mix_zelda, ramp_mario, mix_mario, mix, interleave};
  return &table;
}
#endif

}  // namespace
}  // namespace reprise::rsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace reprise::rsp {

const Kernels& vector_kernels() { return *REPRISE_DISPATCH(kernels)(); }

}  // namespace reprise::rsp
#endif
