// Highway compiles this file once for each instruction set. Lanes run along time.
#include <algorithm>

#include "base/vector_targets.h"
#include "spu/kernels.h"
#include "spu/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spu/kernels_vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "base/tap_walk_inl.h"

HWY_BEFORE_NAMESPACE();
namespace reprise::spu::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR
const Kernels* kernels() { return &scalar_kernels(); }
#else
using namespace reprise::HWY_NAMESPACE;

constexpr int phase_bits = 8;

/// Doubled, so that the upper half of a product is the hardware's. The outer two still fit a signed number; the inner
/// two need an unsigned one. They are in the order of samples 0, 3, 2 and 1.
constexpr auto gauss_rows = [] {
  WeightRows<phase_bits> rows{};
  for (std::size_t i = 0; i < 256; ++i) {
    std::ranges::transform(std::array{gauss[255 - i], gauss[i], gauss[256 + i], gauss[511 - i]}, &rows[i * gauss_taps],
                           [](int weight) { return static_cast<std::int16_t>(2 * weight); });
  }
  return rows;
}();

HWY_INLINE Words mul(Words a, Words b) { return hn::ShiftRight<15>(hn::Mul(a, b)); }

void resample(const std::int16_t* source, int position, int step, const Ramp& ramp, std::int32_t* out) {
  const hn::RebindToUnsigned<decltype(halves)> as_unsigned;
  const Halves level = all(ramp.level);
  const Halves delta = all(ramp.delta);
  const int shift = ramp.shift;
  const int frames = ramp.frames;
  constexpr int finer = TapWalk::fraction_bits - pitch_bits;
  TapWalk walk(position << finer, step << finer);
  Halves time = hn::Add(all(ramp.phase), hn::ShiftRight<1>(hn::Iota(halves, 0)));  // the same for both of a pair
  for (int i = 0; i < frames; i += lanes, walk.advance(), time = hn::Add(time, all(lanes))) {
    const Quads x = walk.is_slow() ? walk.slow_samples(source) : walk.samples(source);
    const Quads w = walk.weights<phase_bits>(gauss_rows);
    const Halves outer = hn::MulHigh(hn::OddEven(x.back, x.front), w.front);
    const Halves inner = scale(hn::OddEven(x.front, x.back), w.back);
    const Halves stairs = hn::BitCast(halves, hn::ShiftRightSame(hn::BitCast(as_unsigned, time), shift));
    const Halves envelope = hn::Add(level, hn::Mul(delta, stairs));
    hn::StoreU(hn::ShiftRight<15>(dot_pairs(hn::Add(outer, inner), envelope)), words, out + i);
  }
}

void accumulate(const std::int32_t* voice, StereoGain gain, int frames, StereoSum& sum) {
  const Words left = hn::Set(words, gain.left);
  const Words right = hn::Set(words, gain.right);
  for (int i = 0; i < frames; i += lanes) {
    const Words sample = hn::LoadU(words, voice + i);
    hn::Store(hn::Add(hn::Load(words, &sum.left[i]), mul(sample, left)), words, &sum.left[i]);
    hn::Store(hn::Add(hn::Load(words, &sum.right[i]), mul(sample, right)), words, &sum.right[i]);
  }
}

/// A signal at the reverb's rate, each value paired with the next, so that one multiplication takes two taps.
using HalfRate = std::array<std::int32_t, half_band_history + max_block_frames / 2 + vector_slack>;

HWY_INLINE Words half_band(const std::int32_t* pairs) {
  constexpr auto tap = [](int k) { return half_band_taps[std::min(k, half_band_history - k)]; };
  Words sum = hn::Zero(words);
  HWY_UNROLL(10)
  for (int k = 0; k < half_band_history; k += 2) {
    const Halves taps = hn::BitCast(halves, hn::Set(words, tap(k + 1) * 0x10000 + (tap(k) & 0xFFFF)));
    sum = hn::Add(sum, dot_pairs(hn::BitCast(halves, hn::LoadU(words, pairs + k)), taps));
  }
  return sum;
}

HWY_INLINE void store_pairs(Words values, Words next, std::int32_t* out) {
  hn::StoreU(hn::BitCast(words, pair_up(saturate(values), saturate(next))), words, out);
}

HWY_INLINE Words every_second(const std::int32_t* from) {
  return hn::ConcatEven(words, hn::LoadU(words, from + lanes), hn::LoadU(words, from));
}

void downsample(const std::int32_t* send, int gain, int steps, std::int32_t* out) {
  HalfRate even;
  for (int i = 0; i < steps + half_band_history + lanes; i += lanes)
    store_pairs(every_second(send + 2 * i), every_second(send + 2 * i + 2), &even[i]);
  for (int i = 0; i < steps; i += lanes) {
    const Words centre =
        hn::Mul(saturate(every_second(send + 2 * i + half_band_history)), hn::Set(words, half_band_centre));
    const Words filtered = saturate(hn::ShiftRight<15>(hn::Add(half_band(&even[i]), centre)));
    hn::StoreU(mul(filtered, hn::Set(words, gain)), words, out + i);
  }
}

constexpr hn::Rebind<std::int16_t, decltype(words)> cells;

HWY_INLINE Words load_cells(Echo echo, int step) { return hn::PromoteTo(words, hn::LoadU(cells, echo.cells + step)); }
HWY_INLINE Words heard(Echo echo, int step) { return mul(load_cells(echo, step), hn::Set(words, echo.gain)); }

void reflect(const std::int32_t* input, Echo echo, int steps, std::int32_t* out) {
  for (int i = 0; i < steps; i += lanes) {
    hn::StoreU(saturate(hn::Add(hn::LoadU(words, input + i), heard(echo, i))), words, out + i);
  }
}

void comb(const std::array<Echo, comb_taps>& echoes, int steps, std::int32_t* out) {
  const auto [a, b, c, d] = echoes;
  for (int i = 0; i < steps; i += lanes) {
    hn::StoreU(hn::Add(hn::Add(heard(a, i), heard(b, i)), hn::Add(heard(c, i), heard(d, i))), words, out + i);
  }
}

void all_pass(std::int32_t* signal, Echo echo, int steps, std::int16_t* fed) {
  for (int i = 0; i < steps; i += lanes) {
    const Words next = saturate(hn::Sub(hn::LoadU(words, signal + i), heard(echo, i)));
    hn::StoreU(hn::Add(load_cells(echo, i), mul(next, hn::Set(words, echo.gain))), words, signal + i);
    hn::StoreU(hn::DemoteTo(cells, next), cells, fed + i);
  }
}

void upsample(const std::int32_t* line, int steps, std::int32_t* out) {
  HalfRate pairs;
  for (int i = 0; i < steps + half_band_history + lanes; i += lanes)
    store_pairs(hn::LoadU(words, line + i), hn::LoadU(words, line + i + 1), &pairs[i]);
  for (int i = 0; i < steps; i += lanes) {
    hn::StoreInterleaved2(saturate(hn::ShiftRight<14>(half_band(&pairs[i]))),
                          saturate(hn::LoadU(words, line + i + (half_band_history + 1) / 2)), words, out + 2 * i);
  }
}

HWY_INLINE Words master_side(const std::int32_t* plain, const std::int32_t* sent, const std::int32_t* wet, int depth,
                             int volume) {
  const Words dry = hn::Add(hn::Load(words, plain), hn::Load(words, sent));
  return mul(saturate(hn::Add(dry, mul(hn::Load(words, wet), hn::Set(words, depth)))), hn::Set(words, volume));
}

void master(const StereoSum& plain, const StereoSum& sent, const StereoSum& wet, StereoGain depth, StereoGain volume,
            int frames, Frame* out) {
  for (int i = 0; i < frames; i += lanes) {
    const Words left = master_side(&plain.left[i], &sent.left[i], &wet.left[i], depth.left, volume.left);
    const Words right = master_side(&plain.right[i], &sent.right[i], &wet.right[i], depth.right, volume.right);
    hn::StoreU(pair_up(left, right), halves, &out[i].left);
  }
}

const Kernels* kernels() {
  static constexpr Kernels table{resample, accumulate, downsample, reflect, comb, all_pass, upsample, master};
  return &table;
}
#endif

}  // namespace
}  // namespace reprise::spu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace reprise::spu {

const Kernels& vector_kernels() { return *REPRISE_DISPATCH(kernels)(); }

}  // namespace reprise::spu
#endif
