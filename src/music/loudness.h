// Loudness by ITU-R BS.1770, which EBU R 128 uses.
#pragma once

#include <array>
#include <span>

#include "music/instrument.h"

namespace reprise {

struct Loudness {
  std::optional<double> lufs;  // nothing for silence
  double peak = 0;             // of the samples; 1 is full scale
};

/// Loudness is gated in blocks of four such steps.
constexpr double loudness_step_seconds = 0.1;

/// The weighted power, summed over the channels with 1 for full scale, that has a loudness.
double power_of_lufs(double lufs);

/// From the weighted power in each step.
std::optional<double> integrated_lufs(std::span<const double> powers);

/// The standard's weighting for one channel: a shelf that lifts the treble, and a high-pass.
class KWeighting {
 public:
  explicit KWeighting(double sample_rate);

  double operator()(double sample) { return high_pass_(shelf_(sample)); }

 private:
  struct Biquad {
    std::array<double, 3> b;
    std::array<double, 2> a;
    std::array<double, 2> state{};

    double operator()(double in) {
      const double out = b[0] * in + state[0];
      state = {b[1] * in - a[0] * out + state[1], b[2] * in - a[1] * out};
      return out;
    }
  };

  Biquad shelf_;
  Biquad high_pass_;
};

class LoudnessMeter {
 public:
  explicit LoudnessMeter(int sample_rate);

  /// 16-bit stereo.
  void add(std::span<const std::int16_t> samples);
  Loudness result() const;

 private:
  std::array<KWeighting, 2> sides_;
  int step_frames_;
  int frames_ = 0;  // so far in this step
  double energy_ = 0;
  std::vector<double> powers_;
  int peak_ = 0;
};

/// In LUFS, of the first `seconds` of a note, played in the centre.
double loudness_of(const Zone& zone, int key, double seconds);

}  // namespace reprise
