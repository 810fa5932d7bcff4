// From a voice's amplitude and pan to what each side of the mixer is given.
#pragma once

#include "audioseq/rules.h"
#include "reprise/types.hpp"
#include "rsp/voice_settings.h"

namespace reprise::audioseq {

struct Panning {
  int pan = 0;    // 0 is left and 127 right
  int phase = 0;  // a phase byte, laid out as the dialect has it
  bool has_stereo_effects = false;
  SoundMode mode = SoundMode::stereo;
};

/// Sets the levels, the inversions and the delays. `amplitude` is on the scale of the dialect's law.
void set_sides(const LevelRules& rules, float amplitude, const Panning& panning, rsp::VoiceSettings& settings);

}  // namespace reprise::audioseq
