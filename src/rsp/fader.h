// The envelope mixer: it brings a voice's levels to their targets within an update as it adds the voice in.
#pragma once

#include "rsp/reverb.h"
#include "rsp/voice_settings.h"

namespace reprise::rsp {

class Fader {
 public:
  Fader() = default;
  Fader(Microcode microcode, const VoiceSettings& first);

  /// Begins an update.
  void aim(const VoiceSettings& settings, int count);
  /// Whether this update would add nothing.
  bool is_silent() const { return silent_; }
  /// `wet` is null for a voice on a bus that does not exist.
  void mix(const Kernels& kernels, const VoiceSettings& settings, const Samples& in, int count, StereoSamples& dry,
           StereoSamples* wet) const;

 private:
  struct Level {
    int from = 0;
    int to = 0;
    int step = 0;  // for each group, in Zelda

    void aim(int target, int groups);
  };

  void mix_zelda(const Kernels& kernels, const VoiceSettings& settings, int side, const std::int16_t* in, int count,
                 std::int16_t* dry, std::int16_t* wet) const;
  void mix_mario(const Kernels& kernels, const VoiceSettings& settings, int side, const std::int16_t* in, int count,
                 std::int16_t* dry, std::int16_t* wet) const;

  Microcode microcode_ = Microcode::zelda;
  std::array<Level, 2> sides_{};
  Level send_;
  bool silent_ = true;
};

}  // namespace reprise::rsp
