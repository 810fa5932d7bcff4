// The mixer's inner loops. The scalar set is the reference, and the vector set gives the same bits.
#pragma once

#include <algorithm>

#include "base/sound.h"
#include "rsp/effects.h"

namespace reprise::rsp {

constexpr int group_size = 8;  // every count is a multiple of it
constexpr int resample_taps = 4;
constexpr int fraction_bits = 16;
constexpr int phase_shift = 10;  // leaves 64 phases

using Samples = BlockOf<std::int16_t>;

/// The microcode's multiplication, in which this is as near as a gain comes to 1.
constexpr int almost_one = 0x7FFF;
constexpr int rounding = 0x4000;  // half of what the shift drops
constexpr int rounded_product(int a, int b) { return (a * b + rounding) >> 15; }

/// An unsigned 16-bit level that changes after each group.
struct Ramp {
  int start = 0;
  int step = 0;
};

/// One side of a voice in Zelda's mixer. The masks are 0, or -1 to invert.
struct ZeldaSide {
  Ramp level;
  Ramp send;
  std::int16_t dry_mask = 0;
  std::int16_t wet_mask = 0;
};

/// Mario's mixer keeps a level for each sample of a group, and multiplies them all by `factor` after each group.
/// Levels and factor are in 16.16. A level stops at `target`.
struct GeometricLevels {
  std::array<std::uint32_t, group_size> levels{};
  std::uint32_t factor = 0;  // below 2
  std::uint32_t target = 0;

  constexpr bool rises() const { return factor >> fraction_bits != 0; }
  constexpr std::uint32_t stopped(std::uint32_t level) const {
    return rises() ? std::min(level, target) : std::max(level, target);
  }
};

struct Kernels {
  /// Output i is made of the four samples before `source + ((fraction + i * step) >> 16)`, for a step under 2.
  void (*resample)(const std::int16_t* source, int fraction, int step, int count, std::int16_t* out);
  /// Reads the seven samples before `in` too.
  void (*filter)(const std::int16_t* in, const Taps& taps, int count, std::int16_t* out);
  /// `wet` may be null.
  void (*mix_zelda)(const std::int16_t* in, const ZeldaSide& side, int count, std::int16_t* dry, std::int16_t* wet);
  /// Writes the whole part of each sample's level, and moves `ramp` on.
  void (*ramp_mario)(GeometricLevels& ramp, int count, std::int16_t* levels);
  /// Each sample has its own level. `send` is in 32768ths, and `wet` may be null.
  void (*mix_mario)(const std::int16_t* in, const std::int16_t* levels, int send, int count, std::int16_t* dry,
                    std::int16_t* wet);
  /// The microcode's general mix, with a gain in 32768ths. `in` may be `out`.
  void (*mix)(const std::int16_t* in, int gain, int count, std::int16_t* out);
  void (*interleave)(const std::int16_t* left, const std::int16_t* right, int count, Frame* out);
};

const Kernels& scalar_kernels();
const Kernels& vector_kernels();

inline const Kernels& kernels_of(KernelSet set) {
  return set == KernelSet::scalar ? scalar_kernels() : vector_kernels();
}

}  // namespace reprise::rsp
