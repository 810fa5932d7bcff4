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

HWY_INLINE Words saturate(Words value) {
  return hn::Min(hn::Max(value, hn::Set(words, INT16_MIN)), hn::Set(words, INT16_MAX));
}

template <int Bits>
HWY_INLINE Halves shift_right_unsigned(Halves value) {
  const hn::RebindToUnsigned<decltype(halves)> as_unsigned;
  return hn::BitCast(halves, hn::ShiftRight<Bits>(hn::BitCast(as_unsigned, value)));
}

/// Fills a vector with runs of four values, run i from `address(i)`. Plain loads beat a gather instruction here.
template <class Tag, class Address>
HWY_INLINE hn::Vec<Tag> load_quads(Tag tag, const Address& address, int first = 0) {
  constexpr int quads = static_cast<int>(hn::MaxLanes(Tag())) / 4;
  if constexpr (quads == 1) {
    return hn::LoadU(tag, address(first));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_quads(half, address, first + quads / 2), load_quads(half, address, first));
  }
}

/// The sum of each run of four in `first`, then in `second`.
HWY_INLINE Words sum_quads(Halves first, Halves second) {
  const Words a = hn::BitCast(words, first);
  const Words b = hn::BitCast(words, second);
  const Halves pairs =
      hn::Add(hn::BitCast(halves, hn::ConcatEven(words, b, a)), hn::BitCast(halves, hn::ConcatOdd(words, b, a)));
  const Words both = hn::BitCast(words, pairs);
  return hn::ShiftRight<16>(hn::Add(hn::ShiftLeft<16>(both), both));
}

HWY_INLINE void store_frames(Words left, Words right, Frame* out) {
  const Words frames = hn::Or(hn::And(left, hn::Set(words, 0xFFFF)), hn::ShiftLeft<16>(right));
  hn::StoreU(hn::BitCast(halves, frames), halves, &out->left);
}

}  // namespace reprise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
