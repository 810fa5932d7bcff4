// The SPU's inner loops. kernels_scalar.cpp defines them; kernels_vector.cpp must give the same bits.
#pragma once

#include "base/sound.h"
#include "spu/envelope.h"

namespace reprise::spu {

constexpr int pitch_bits = 12;  // a position has this many fraction bits
constexpr int gauss_taps = 4;
constexpr int comb_taps = 4;
/// The reverb takes a step on every second frame. Its filter reaches this many steps back.
constexpr int half_band_history = 19;
constexpr int half_band_centre = 0x4000;  // the one odd tap that is not 0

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

/// Cells of the reverb's ring, and how loudly they are heard.
struct Echo {
  const std::int16_t* cells;
  int gain;
};

/// Every array must extend `vector_slack` elements past what the count needs.
struct Kernels {
  /// Interpolates `ramp.frames` samples and applies the envelope. `source[0]` is the oldest tap of position 0.
  void (*resample)(const std::int16_t* source, int position, int step, const Ramp& ramp, std::int32_t* out);
  void (*accumulate)(const std::int32_t* voice, StereoGain gain, int frames, StereoSum& sum);
  /// The reverb's filter at every second frame: `out[i]` covers `send[2 * i]` to `send[2 * i + 38]`, saturated.
  void (*downsample)(const std::int32_t* send, int gain, int steps, std::int32_t* out);
  /// Adds what comes back from a wall to the reverb's input.
  void (*reflect)(const std::int32_t* input, Echo echo, int steps, std::int32_t* out);
  void (*comb)(const std::array<Echo, comb_taps>& echoes, int steps, std::int32_t* out);
  /// Filters `signal` in place. `fed` is what goes into the delay line.
  void (*all_pass)(std::int32_t* signal, Echo echo, int steps, std::int16_t* fed);
  /// Two frames for each step: `out[2 * i]` and the next cover `line[i]` to `line[i + 19]`, saturated.
  void (*upsample)(const std::int32_t* line, int steps, std::int32_t* out);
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
