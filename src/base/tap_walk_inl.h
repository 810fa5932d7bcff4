// Gathers the operands of a four-tap interpolation, which is most of both chips' work. Included once for each target.
#if defined(REPRISE_TAP_WALK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef REPRISE_TAP_WALK_INL
#undef REPRISE_TAP_WALK_INL
#else
#define REPRISE_TAP_WALK_INL
#endif

#include <hwy/highway.h>

#include "base/vector_inl.h"

#if HWY_TARGET != HWY_SCALAR  // which has one lane; the scalar reference serves there
HWY_BEFORE_NAMESPACE();
namespace reprise::HWY_NAMESPACE {

/// Four values for each of `lanes` outputs, as pairs: the first two, and the last two.
struct Quads {
  Halves front;
  Halves back;
};

/// The four weights of each phase side by side, with room to load past the last.
template <int PhaseBits>
using WeightRows = std::array<std::int16_t, (4 << PhaseBits) + 4>;

/// Each 128 bits of a vector serve four outputs. This fills them from `address` of the first of those.
template <class Address, class Tag = std::remove_const_t<decltype(halves)>>
HWY_INLINE hn::Vec<Tag> load_blocks(const Address& address, Tag tag = {}) {
  if constexpr (hn::MaxLanes(Tag()) == 8) {
    return hn::LoadU(tag, address(0));
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, hn::LoadU(half, address(4)), hn::LoadU(half, address(0)));
  }
}

/// From `address` of each output. Plain loads beat a gather instruction here.
template <class Address>
HWY_INLINE Quads load_quads(const Address& address) {
  const hn::Repartition<std::int64_t, decltype(words)> longs;
  const auto one = [&](int output) HWY_ATTR {
    return hn::BitCast(words, load_blocks([&](int first) HWY_ATTR { return address(first + output); }));
  };
  const auto early = hn::BitCast(longs, hn::InterleaveLower(words, one(0), one(1)));
  const auto late = hn::BitCast(longs, hn::InterleaveLower(words, one(2), one(3)));
  return {hn::BitCast(halves, hn::InterleaveLower(longs, early, late)),
          hn::BitCast(halves, hn::InterleaveUpper(longs, early, late))};
}

/// Moves through a source at a steady step, `lanes` outputs at a time.
class TapWalk {
 public:
  static constexpr int fraction_bits = 16;  // of positions and steps

  HWY_INLINE TapWalk(int position, int step)
      : position_(position),
        step_(step),
        fraction_(static_cast<std::uint32_t>(position) << fraction_bits),
        spread_(hn::Mul(place_in_block(), hn::Set(words, step))),
        block_fractions_(fraction_of(hn::Add(
            hn::Set(words, position), hn::Mul(hn::Sub(hn::Iota(words, 0), place_in_block()), hn::Set(words, step))))) {}

  HWY_INLINE void advance() {
    position_ += lanes * step_;
    fraction_ += fraction_step() * lanes;
    block_fractions_ = hn::Add(block_fractions_, fraction_of(hn::Set(words, static_cast<int>(lanes * step_))));
  }

  template <int PhaseBits>
  HWY_INLINE Quads weights(const WeightRows<PhaseBits>& rows) const {
    return load_quads([&](unsigned i) HWY_ATTR {
      return rows.data() + 4 * std::size_t{(fraction_ + i * fraction_step()) >> (32 - PhaseBits)};
    });
  }

  HWY_INLINE Quads samples(const std::int16_t* source) const {
    return load_quads([&](int i) HWY_ATTR { return source + index_of(i); });
  }

  /// Under two samples to a step, one load holds a pair for each of four outputs.
  HWY_INLINE bool is_slow() const { return step_ < 2 << fraction_bits; }

  /// The same as samples(), but quicker, if is_slow().
  HWY_INLINE Quads slow_samples(const std::int16_t* source) const {
    const auto bytes = [](int word) HWY_ATTR { return hn::Set(words, word); };
    const Words third_byte = hn::Add(hn::Mul(place_in_block(), bytes(0x04040404)), bytes(0x02020202));
    const Words skipped = pick_bytes(hn::Add(hn::BitCast(words, block_fractions_), spread_), third_byte);
    const Halves pair = hn::BitCast(halves, hn::Add(hn::Add(skipped, skipped), bytes(0x03020100)));
    const auto from_tap = [&](int tap) HWY_ATTR {
      return pick_bytes(load_blocks([&](int i) HWY_ATTR { return source + index_of(i) + tap; }), pair);
    };
    return {from_tap(0), from_tap(2)};
  }

 private:
  static HWY_INLINE Words place_in_block() { return hn::And(hn::Iota(words, 0), hn::Set(words, 3)); }
  static HWY_INLINE Halves fraction_of(Words positions) {
    return hn::BitCast(halves, hn::And(positions, hn::Set(words, (1 << fraction_bits) - 1)));
  }
  HWY_INLINE std::uint32_t fraction_step() const { return static_cast<std::uint32_t>(step_) << fraction_bits; }
  HWY_INLINE std::ptrdiff_t index_of(int output) const { return (position_ + output * step_) >> fraction_bits; }

  std::ptrdiff_t position_;
  std::ptrdiff_t step_;
  std::uint32_t fraction_;  // of the position, in the top bits, so that it wraps by itself
  Words spread_;            // how far each output is from the first of its four
  Halves block_fractions_;  // of those first outputs
};

}  // namespace reprise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#endif
