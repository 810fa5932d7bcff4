// The SPU's inner loops. kernels_scalar.cpp defines them; kernels_vector.cpp must give the same bits.
#pragma once

#include "base/sound.h"
#include "spu/envelope.h"

namespace reprise::spu {

constexpr int pitch_bits = 12;  // a position has this many fraction bits
constexpr int gauss_taps = 4;
constexpr int half_band_history = 19;

/// The hardware's multiplication.
constexpr int mul(int a, int b) { return (a * b) >> 15; }

struct StereoGain {
  int left = 0;
  int right = 0;
};

struct StereoSum {
  alignas(64) BlockOf<std::int32_t> left;
  alignas(64) BlockOf<std::int32_t> right;
};

/// Every array must extend `vector_slack` elements past what the count needs.
struct Kernels {
  /// Interpolates `ramp.frames` samples and applies the envelope. `source[0]` is the oldest tap of position 0.
  void (*resample)(const std::int16_t* source, int position, int step, const Ramp& ramp, std::int32_t* out);
  void (*accumulate)(const std::int32_t* voice, StereoGain gain, int frames, StereoSum& sum);
  /// The even taps of the reverb's filter, unscaled: `out[i]` covers `in[i]` to `in[i + 19]`.
  void (*half_band)(const std::int32_t* in, int count, std::int32_t* out);
  /// Adds up voices that are not sent to the reverb, those that are, and the reverb's output.
  void (*master)(const StereoSum& plain, const StereoSum& sent, const StereoSum& wet, StereoGain depth,
                 StereoGain volume, int frames, Frame* out);
};

const Kernels& scalar_kernels();
/// For the best instruction set of this processor.
const Kernels& vector_kernels();

inline const Kernels& kernels_of(KernelSet set) {
  return set == KernelSet::scalar ? scalar_kernels() : vector_kernels();
}

/// One sample of the Gaussian interpolation.
int interpolate(const std::int16_t* source, int position);

}  // namespace reprise::spu
