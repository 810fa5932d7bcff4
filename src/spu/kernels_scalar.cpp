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

/// The even taps of the filter, unscaled.
int half_band(const std::int32_t* in, std::ptrdiff_t stride) {
  int sum = 0;
  for (int k = 0; k < std::ssize(half_band_taps); ++k) {
    sum += half_band_taps[k] * (saturate(in[k * stride]) + saturate(in[(half_band_history - k) * stride]));
  }
  return sum;
}

void downsample(const std::int32_t* send, int gain, int steps, std::int32_t* out) {
  for (int i = 0; i < steps; ++i, send += 2) {
    out[i] = mul(saturate((half_band(send, 2) + half_band_centre * saturate(send[half_band_history])) >> 15), gain);
  }
}

void reflect(const std::int32_t* input, Echo echo, int steps, std::int32_t* out) {
  for (int i = 0; i < steps; ++i) out[i] = saturate(input[i] + mul(echo.cells[i], echo.gain));
}

void comb(const std::array<Echo, comb_taps>& echoes, int steps, std::int32_t* out) {
  for (int i = 0; i < steps; ++i) {
    out[i] = 0;
    for (const Echo& echo : echoes) out[i] += mul(echo.cells[i], echo.gain);
  }
}

void all_pass(std::int32_t* signal, Echo echo, int steps, std::int16_t* fed) {
  for (int i = 0; i < steps; ++i) {
    fed[i] = saturate(signal[i] - mul(echo.cells[i], echo.gain));
    signal[i] = echo.cells[i] + mul(fed[i], echo.gain);
  }
}

void upsample(const std::int32_t* line, int steps, std::int32_t* out) {
  for (int i = 0; i < steps; ++i) {
    out[2 * i] = saturate(half_band(line + i, 1) >> 14);
    // Between steps only the centre tap meets a sample, and doubled it is exactly 1.
    out[2 * i + 1] = saturate(line[i + (half_band_history + 1) / 2]);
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
  static constexpr Kernels kernels{resample, accumulate, downsample, reflect, comb, all_pass, upsample, master};
  return kernels;
}

}  // namespace reprise::spu
