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

/// In each update: aim(), then delay() once if is_delayed(), then mix() for each output.
class Fader {
 public:
  /// Both must outlive it.
  Fader(const Kernels& kernels, const Rules& rules) : kernels_(&kernels), rules_(&rules) {}

  void start(const VoiceSettings& first);
  void aim(const VoiceSettings& settings, int count, FaderSpace& space);
  /// Whether this update would add nothing.
  bool is_silent() const { return silent_; }
  bool is_delayed() const { return is_delayed_; }
  void delay(const VoiceSettings& settings, const Samples& in, int count, FaderSpace& space);
  /// `wet` is null for a voice on a bus that does not exist.
  void mix(const VoiceSettings& settings, const Samples& in, int count, FaderSpace& space, StereoSamples& dry,
           StereoSamples* wet) const;

 private:
  struct Side {
    ZeldaSide linear;
    int linear_end = 0;
    GeometricRamp geometric;
    bool has_levels = false;  // in the FaderSpace; else it stands at its target, with these gains
    int dry_gain = 0;
    int wet_gain = 0;
    bool sends = false;
    EarDelay ear;
    bool is_delayed = false;
  };

  bool is_linear() const { return rules_->ramp == Rules::Ramp::linear; }
  int geometric_send() const { return static_cast<std::int16_t>(send_ << 8); }
  void aim_linear(const VoiceSettings& settings, int count);
  void aim_geometric(const VoiceSettings& settings, int count, FaderSpace& space);
  void mix_side(int number, const Samples& in, int count, const FaderSpace& space, Samples& dry, Samples* wet) const;
  void mix_apart(int number, const Samples& in, int count, FaderSpace& space, Samples& dry, Samples* wet) const;

  const Kernels* kernels_;
  const Rules* rules_;
  std::array<Side, 2> sides_{};
  int send_ = 0;  // as the driver last gave it
  bool swaps_send_ = false;
  bool silent_ = true;
  bool is_delayed_ = false;
  bool is_new_ = true;
};

}  // namespace reprise::rsp
