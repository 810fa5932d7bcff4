#include "base/bits.h"
#include "spu/kernels.h"
#include "spu/tables.h"

namespace reprise::spu {
namespace {

void resample(const std::int16_t* source, int position, int step, const Ramp& ramp, std::int32_t* out) {
  for (int i = 0; i < ramp.frames; ++i) out[i] = mul(interpolate(source, position + i * step), ramp.at(i));
}

void accumulate(const std::int32_t* voice, StereoGain gain, int frames, StereoSum& sum) {
  for (int i = 0; i < frames; ++i) {
    sum.left[i] += mul(voice[i], gain.left);
    sum.right[i] += mul(voice[i], gain.right);
  }
}

void half_band(const std::int32_t* in, int count, std::int32_t* out) {
  for (int i = 0; i < count; ++i) {
    out[i] = 0;
    for (int k = 0; k < std::ssize(half_band_taps); ++k) {
      out[i] += half_band_taps[k] * (in[i + k] + in[i + half_band_history - k]);
    }
  }
}

void master(const StereoSum& plain, const StereoSum& sent, const StereoSum& wet, StereoGain depth, StereoGain volume,
            int frames, Frame* out) {
  for (int i = 0; i < frames; ++i) {
    const int left = saturate(plain.left[i] + sent.left[i] + mul(wet.left[i], depth.left));
    const int right = saturate(plain.right[i] + sent.right[i] + mul(wet.right[i], depth.right));
    out[i] = {static_cast<std::int16_t>(mul(left, volume.left)), static_cast<std::int16_t>(mul(right, volume.right))};
  }
}

}  // namespace

int interpolate(const std::int16_t* source, int position) {
  const std::int16_t* x = source + (position >> pitch_bits);
  const int i = (position >> 4) & 255;
  return mul(gauss[255 - i], x[0]) + mul(gauss[511 - i], x[1]) + mul(gauss[256 + i], x[2]) + mul(gauss[i], x[3]);
}

const Kernels& scalar_kernels() {
  static constexpr Kernels kernels{resample, accumulate, half_band, master};
  return kernels;
}

}  // namespace reprise::spu
