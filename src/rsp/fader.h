// The envelope mixer: it brings a voice's levels to their targets within an update as it adds the voice in.
#pragma once

#include "rsp/ear_delay.h"
#include "rsp/geometric_ramp.h"
#include "rsp/reverb.h"
#include "rsp/voice_settings.h"

namespace reprise::rsp {

/// What faders work in. Nothing in it lasts from one voice to the next.
struct FaderSpace {
  StereoSamples levels{};   // of each sample, on a geometric ramp
  StereoSamples delayed{};  // the dry sound, for a headset
  StereoSamples spare{};
};

/// In each update: aim(), then delay() once, then mix() for each output.
class Fader {
 public:
  /// Both must outlive it.
  Fader(const Kernels& kernels, const Rules& rules) : kernels_(&kernels), rules_(&rules) {}

  void start(const VoiceSettings& first);
  void aim(const VoiceSettings& settings, int count, FaderSpace& space);
  /// Whether this update would add nothing.
  bool is_silent() const { return silent_; }
  void delay(const VoiceSettings& settings, const Samples& in, int count, FaderSpace& space);
  /// `wet` is null for a voice on a bus that does not exist.
  void mix(const VoiceSettings& settings, const Samples& in, int count, FaderSpace& space, StereoSamples& dry,
           StereoSamples* wet) const;

 private:
  struct Side {
    Ramp linear;
    int linear_end = 0;
    GeometricRamp geometric;
    bool has_levels = false;  // in the FaderSpace; else it stands at its target
    EarDelay ear;
    bool is_delayed = false;
  };

  bool is_linear() const { return rules_->ramp == Rules::Ramp::linear; }
  void aim_linear(const VoiceSettings& settings, int count);
  void aim_geometric(const VoiceSettings& settings, int count, FaderSpace& space);
  void mix_linear(const VoiceSettings& settings, int side, const Samples& in, int count, Samples& dry,
                  Samples* wet) const;
  void mix_geometric(int side, const Samples& in, int count, const FaderSpace& space, Samples& dry, Samples* wet) const;
  void subtract_geometric(int side, const Samples& in, int count, FaderSpace& space, Samples& dry, Samples* wet) const;

  const Kernels* kernels_;
  const Rules* rules_;
  std::array<Side, 2> sides_{};
  int send_ = 0;  // as the driver last gave it
  Ramp send_ramp_;
  bool swaps_send_ = false;
  bool silent_ = true;
};

}  // namespace reprise::rsp
