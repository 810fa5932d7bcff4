// Highway compiles this file once for each instruction set. Lanes run along time.
#include <algorithm>

#include "base/vector_targets.h"
#include "spu/kernels.h"
#include "spu/tables.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "spu/kernels_vector.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "base/vector_inl.h"

HWY_BEFORE_NAMESPACE();
namespace reprise::spu::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR
const Kernels* kernels() { return &scalar_kernels(); }
#else
using namespace reprise::HWY_NAMESPACE;

/// The four weights of each phase side by side, in the order of their samples.
constexpr auto gauss_rows = [] {
  std::array<std::int16_t, std::size_t{256} * gauss_taps> rows{};
  for (std::size_t i = 0; i < 256; ++i) {
    std::ranges::copy(std::array{gauss[255 - i], gauss[511 - i], gauss[256 + i], gauss[i]}, &rows[i * gauss_taps]);
  }
  return rows;
}();

HWY_INLINE Words mul(Words a, Words b) { return hn::ShiftRight<15>(hn::Mul(a, b)); }

/// The four products of each of the next lanes / 2 outputs.
HWY_INLINE Halves gauss_products(const std::int16_t* source, int position, int step) {
  const Halves x = load_quads(halves, [&](int i) HWY_ATTR { return source + ((position + i * step) >> pitch_bits); });
  const Halves weight = load_quads(
      halves, [&](int i) HWY_ATTR { return gauss_rows.data() + (((position + i * step) >> 2) & (255 * gauss_taps)); });
  return hn::Or(hn::ShiftLeft<1>(hn::MulHigh(x, weight)), shift_right_unsigned<15>(hn::Mul(x, weight)));
}

void resample(const std::int16_t* source, int position, int step, const Ramp& ramp, std::int32_t* out) {
  const Words level = hn::Set(words, ramp.level);
  const Words delta = hn::Set(words, ramp.delta);
  const int shift = ramp.shift;
  const int frames = ramp.frames;
  Words time = hn::Iota(words, ramp.phase);
  for (int i = 0; i < frames; i += lanes, position += lanes * step) {
    const Words sample =
        sum_quads(gauss_products(source, position, step), gauss_products(source, position + lanes / 2 * step, step));
    const Words envelope = hn::Add(level, hn::Mul(delta, hn::ShiftRightSame(time, shift)));
    hn::StoreU(mul(sample, envelope), words, out + i);
    time = hn::Add(time, hn::Set(words, lanes));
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

using HalfRate = std::array<std::int32_t, half_band_history + max_block_frames / 2 + vector_slack>;

HWY_INLINE Words half_band(const std::int32_t* in) {
  Words sum = hn::Zero(words);
  HWY_UNROLL(10)
  for (int k = 0; k < static_cast<int>(half_band_taps.size()); ++k) {
    const Words pair = hn::Add(hn::LoadU(words, in + k), hn::LoadU(words, in + half_band_history - k));
    sum = hn::Add(sum, hn::Mul(pair, hn::Set(words, half_band_taps[k])));
  }
  return sum;
}

void downsample(const std::int32_t* send, int gain, int steps, std::int32_t* out) {
  HalfRate even;
  HalfRate odd;
  for (int i = 0; i < steps + half_band_history + lanes; i += lanes) {
    const Words first = saturate(hn::LoadU(words, send + 2 * i));
    const Words second = saturate(hn::LoadU(words, send + 2 * i + lanes));
    hn::StoreU(hn::ConcatEven(words, second, first), words, &even[i]);
    hn::StoreU(hn::ConcatOdd(words, second, first), words, &odd[i]);
  }
  for (int i = 0; i < steps; i += lanes) {
    const Words centre = hn::Mul(hn::LoadU(words, &odd[i + half_band_history / 2]), hn::Set(words, half_band_centre));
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
  HalfRate held;
  for (int i = 0; i < steps + half_band_history + lanes; i += lanes) {
    hn::StoreU(saturate(hn::LoadU(words, line + i)), words, &held[i]);
  }
  for (int i = 0; i < steps; i += lanes) {
    hn::StoreInterleaved2(saturate(hn::ShiftRight<14>(half_band(&held[i]))),
                          hn::LoadU(words, &held[i + (half_band_history + 1) / 2]), words, out + 2 * i);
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
    store_frames(master_side(&plain.left[i], &sent.left[i], &wet.left[i], depth.left, volume.left),
                 master_side(&plain.right[i], &sent.right[i], &wet.right[i], depth.right, volume.right), out + i);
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
