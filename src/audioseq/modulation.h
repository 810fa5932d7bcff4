// What moves a voice's pitch from update to update.
#pragma once

#include "audioseq/state.h"

namespace reprise::audioseq {

class Glide {
 public:
  Glide() = default;
  explicit Glide(GlideSettings settings) : settings_(settings) {}

  /// The pitch factor of the next update.
  float step();

 private:
  GlideSettings settings_;
  float progress_ = 0;
};

class Vibrato {
 public:
  /// Never moves.
  Vibrato() = default;
  Vibrato(PitchRules::Vibrato shape, const VibratoSettings& settings, bool glides);

  /// The pitch factor of the next update. It follows the channel's settings as they change.
  float step(const VibratoSettings& settings);

 private:
  struct Ramped {
    float value = 0;
    int timer = 0;

    void step(const VibratoSettings::Ramp& ramp, bool in_integers);
  };

  PitchRules::Vibrato shape_ = PitchRules::Vibrato::triangle;
  bool active_ = false;
  int delay_ = 0;
  std::uint32_t phase_ = 0;  // a cycle is 65536
  Ramped depth_;
  Ramped rate_;
};

}  // namespace reprise::audioseq
