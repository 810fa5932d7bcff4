// Highway compiles this file once for each instruction set. Lanes run along time.
#include <algorithm>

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

void half_band(const std::int32_t* in, int count, std::int32_t* out) {
  for (int i = 0; i < count; i += lanes) {
    Words sum = hn::Zero(words);
    for (int k = 0; k < std::ssize(half_band_taps); ++k) {
      const Words pair = hn::Add(hn::LoadU(words, in + i + k), hn::LoadU(words, in + i + half_band_history - k));
      sum = hn::Add(sum, hn::Mul(pair, hn::Set(words, half_band_taps[k])));
    }
    hn::StoreU(sum, words, out + i);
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
  static constexpr Kernels table{resample, accumulate, half_band, master};
  return &table;
}
#endif

}  // namespace
}  // namespace reprise::spu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace reprise::spu {

HWY_EXPORT(kernels);
const Kernels& vector_kernels() { return *HWY_DYNAMIC_DISPATCH(kernels)(); }

}  // namespace reprise::spu
#endif
