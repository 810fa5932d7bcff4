// One reverb bus: a stereo feedback delay.
#pragma once

#include <vector>

#include "rsp/filter.h"
#include "rsp/reverb_settings.h"

namespace reprise::rsp {

using StereoSamples = std::array<Samples, 2>;

class Reverb {
 public:
  explicit Reverb(const ReverbSettings& settings);

  /// Adds the echo to `dry`, and leaves in `wet` what feeds back, for the bus's voices to add to.
  void begin(const Kernels& kernels, const Rules& rules, int count, StereoSamples& dry, StereoSamples& wet);
  void end(const Kernels& kernels, const Rules& rules, int count, StereoSamples& wet);

 private:
  void read(const Kernels& kernels, int side, int count, Samples& wet);
  void write(int side, int count, Samples& wet);

  ReverbSettings settings_;
  std::optional<Taps> low_pass_;
  std::array<std::vector<std::int16_t>, 2> rings_;
  int position_ = 0;
  std::array<Filter, 2> filters_;
  std::array<std::array<std::int16_t, resample_taps>, 2> last_read_{};
};

}  // namespace reprise::rsp
