// Vector types and idioms that both chips' kernels use. Included once for each of Highway's targets.
#if defined(REPRISE_VECTOR_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef REPRISE_VECTOR_INL
#undef REPRISE_VECTOR_INL
#else
#define REPRISE_VECTOR_INL
#endif

#include <hwy/highway.h>

#include "base/sound.h"

#if HWY_TARGET != HWY_SCALAR  // which has one lane; the scalar reference serves there
HWY_BEFORE_NAMESPACE();
namespace reprise::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// At most 256 bits: blocks are under 200 frames, so wider vectors would mostly compute their slack.
constexpr hn::CappedTag<std::int32_t, 8> words;
constexpr hn::Repartition<std::int16_t, decltype(words)> halves;
constexpr int lanes = static_cast<int>(hn::MaxLanes(words));
using Words = hn::Vec<decltype(words)>;
using Halves = hn::Vec<decltype(halves)>;

HWY_INLINE Halves all(int value) { return hn::Set(halves, static_cast<std::int16_t>(value)); }

HWY_INLINE Words saturate(Words value) {
  return hn::Min(hn::Max(value, hn::Set(words, INT16_MIN)), hn::Set(words, INT16_MAX));
}

template <int Bits>
HWY_INLINE Halves shift_right_unsigned(Halves value) {
  const hn::RebindToUnsigned<decltype(halves)> as_unsigned;
  return hn::BitCast(halves, hn::ShiftRight<Bits>(hn::BitCast(as_unsigned, value)));
}

/// a[0] * b[0] + a[1] * b[1], and so on for each pair.
HWY_INLINE Words dot_pairs(Halves a, Halves b) {
  Words more = hn::Zero(words);
  const Words some = hn::ReorderWidenMulAccumulate(words, a, b, hn::Zero(words), more);
  return hn::RearrangeToOddPlusEven(some, more);
}

/// (sample * level) >> 16 for an unsigned level.
HWY_INLINE Halves scale(Halves sample, Halves level) {
  return hn::Add(hn::MulHigh(sample, level), hn::And(sample, hn::ShiftRight<15>(level)));
}

/// The bytes that `places` names, within each 128 bits.
template <class Vector>
HWY_INLINE Vector pick_bytes(Vector bytes, Vector places) {
#if HWY_TARGET == HWY_WASM  // where Highway 1.0 would move them one by one
  return Vector{wasm_i8x16_swizzle(bytes.raw, places.raw)};
#else
  return hn::TableLookupBytes(bytes, places);
#endif
}

/// Two 16-bit values to a lane.
HWY_INLINE Halves pair_up(Words first, Words second) {
  return hn::OddEven(hn::BitCast(halves, hn::ShiftLeft<16>(second)), hn::BitCast(halves, first));
}

}  // namespace reprise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
