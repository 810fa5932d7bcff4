// Highway compiles this file once for each instruction set. Lanes run along time and are 16 bits wide, as on the RSP.
#include "base/vector_targets.h"
#include "rsp/kernels.h"
#include "rsp/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "rsp/kernels_vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "base/vector_inl.h"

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
HWY_INLINE Halves all(int value) { return hn::Set(halves, static_cast<std::int16_t>(value)); }

/// Adds neighbouring lanes of type `Narrow`. Sums from `a` land in the even lanes, those from `b` in the odd ones.
template <class Narrow, class Wide>
HWY_INLINE Halves add_pairs(Halves a, Halves b) {
  constexpr int bits = 8 * sizeof(Narrow);
  const hn::Repartition<Narrow, decltype(halves)> narrow;
  const hn::Repartition<Wide, decltype(halves)> wide;
  const auto evens =
      hn::OddEven(hn::BitCast(narrow, hn::ShiftLeft<bits>(hn::BitCast(wide, b))), hn::BitCast(narrow, a));
  const auto odds =
      hn::OddEven(hn::BitCast(narrow, b), hn::BitCast(narrow, hn::ShiftRight<bits>(hn::BitCast(wide, a))));
  return hn::SaturatedAdd(hn::BitCast(halves, evens), hn::BitCast(halves, odds));
}

/// Where an output's four samples and four weights are.
struct Tap {
  std::uint16_t weights;
  std::uint16_t samples;
};

/// The four products of every fourth output.
HWY_INLINE Halves products(const std::int16_t* source, const Tap* taps) {
  const Halves x = load_quads(halves, [&](int i) HWY_ATTR { return source + taps[4 * i].samples; });
  const Halves weights = load_quads(halves, [&](int i) HWY_ATTR { return &resample_weights[taps[4 * i].weights]; });
  return hn::MulFixedPoint15(x, weights);
}

void resample(const std::int16_t* source, int fraction, int step, int count, std::int16_t* out) {
  // Working out all addresses first, in vectors, is faster than doing so between the loads.
  std::array<Tap, 2 * std::tuple_size_v<Samples> > taps;
  Words position = hn::Add(hn::Set(words, fraction), hn::Mul(hn::Iota(words, 0), hn::Set(words, step)));
  for (int i = 0; i < count + width; i += lanes) {
    const Words row = hn::And(hn::ShiftRight<phase_shift - 2>(position), hn::Set(words, 63 * resample_taps));
    store(hn::OddEven(hn::BitCast(halves, position), hn::BitCast(halves, row)),
          reinterpret_cast<std::int16_t*>(&taps[i]));
    position = hn::Add(position, hn::Set(words, lanes * step));
  }
  source -= resample_taps;
  for (int i = 0; i < count; i += width) {
    const auto pairs = [&](int first) HWY_ATTR {
      return add_pairs<std::uint16_t, std::uint32_t>(products(source, &taps[first]),
                                                     products(source, &taps[first + 1]));
    };
    store(add_pairs<std::uint32_t, std::uint64_t>(pairs(i), pairs(i + 2)), out + i);
  }
}

void filter(const std::int16_t* in, const Taps& taps, int count, std::int16_t* out) {
  const hn::Rebind<std::int16_t, decltype(words)> narrow;
  for (int i = 0; i < count; i += lanes) {
    // Eight products can overflow 32 bits, so their upper and lower parts are summed apart.
    Words upper = hn::Zero(words);
    Words lower = hn::Set(words, 0x4000);
    for (int k = 0; k < tap_count; ++k) {
      const Words product = hn::Mul(hn::PromoteTo(words, hn::LoadU(narrow, in + i - k)), hn::Set(words, taps[k]));
      upper = hn::Add(upper, hn::ShiftRight<15>(product));
      lower = hn::Add(lower, hn::And(product, hn::Set(words, 0x7FFF)));
    }
    hn::StoreU(hn::DemoteTo(narrow, hn::Add(upper, hn::ShiftRight<15>(lower))), narrow, out + i);
  }
}

/// (sample * level) >> 16 for an unsigned level.
HWY_INLINE Halves scale(Halves sample, Halves level) {
  return hn::Add(hn::MulHigh(sample, level), hn::And(sample, hn::ShiftRight<15>(level)));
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

/// (into * 32767 + sample * gain + 0x4000) >> 15, which is into + (product >> 15) + a carry of -1 to 2. The carry
/// comes of the product's low bits less `into`; an average holds that 17-bit sum.
HWY_INLINE Halves mixed(Halves into, Halves sample, Halves gain) {
  const hn::RebindToUnsigned<decltype(halves)> as_unsigned;
  const Halves low = hn::Mul(sample, gain);
  const Halves high = hn::Or(hn::ShiftLeft<1>(hn::MulHigh(sample, gain)), shift_right_unsigned<15>(low));
  const auto average = hn::AverageRound(hn::BitCast(as_unsigned, hn::Add(hn::And(low, all(0x7FFF)), all(0x4000))),
                                        hn::BitCast(as_unsigned, hn::Xor(into, all(0x7FFF))));
  const Halves carry = hn::Sub(hn::BitCast(halves, hn::ShiftRight<14>(average)), all(1));
  return hn::SaturatedAdd(into, hn::Add(high, carry));
}

void mix_mario(const std::int16_t* in, const MarioSide& side, int count, std::int16_t* dry, std::int16_t* wet) {
  const Halves sign = all(side.inverted ? -1 : 1);
  const Halves send = all(side.send << 8);
  const Halves lane = hn::Iota(halves, 0);
  const Halves still_to_go = hn::ShiftLeft<12>(hn::AndNot(lane, all(group_size - 1)));
  const Halves own_level = hn::Add(hn::Mul(hn::ShiftRight<3>(lane), all(0x0202)), all(0x0100));  // as byte indexes
  for (int i = 0; i < count; i += width) {
    const Halves levels = hn::LoadDup128(halves, &side.levels[i / group_size]);
    const Halves from = hn::TableLookupBytes(levels, own_level);
    const Halves to = hn::TableLookupBytes(levels, hn::Add(own_level, all(0x0202)));
    const Halves level = hn::Sub(to, hn::MulFixedPoint15(hn::Sub(to, from), still_to_go));
    const Halves sample = load(in + i);
    store(mixed(load(dry + i), sample, hn::Mul(sign, hn::MulFixedPoint15(level, all(0x7FFF)))), dry + i);
    if (wet != nullptr) store(mixed(load(wet + i), sample, hn::Mul(sign, hn::MulFixedPoint15(level, send))), wet + i);
  }
}

void mix(const std::int16_t* in, int gain, int count, std::int16_t* out) {
  for (int i = 0; i < count; i += width) store(mixed(load(out + i), load(in + i), all(gain)), out + i);
}

void interleave(const std::int16_t* left, const std::int16_t* right, int count, Frame* out) {
  for (int i = 0; i < count; i += width) hn::StoreInterleaved2(load(left + i), load(right + i), halves, &out[i].left);
}

const Kernels* kernels() {
  static constexpr Kernels table{resample, filter, mix_zelda, mix_mario, mix, interleave};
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
