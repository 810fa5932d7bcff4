// The sound settings that a game's scenes choose from: rate, voices and reverb. Memory is in music/targets.
#pragma once

#include <span>

#include "audioseq/dialect.h"
#include "reprise/types.hpp"
#include "rsp/reverb_settings.h"

namespace reprise::audioseq {

constexpr int max_voices = 32;

/// A scene chooses one; a sequence cannot.
struct Preset {
  int rate;
  int voices;
  int buses;
  std::array<rsp::ReverbSettings, rsp::max_buses> reverbs;
};

std::span<const Preset> presets_of(const Dialect& dialect);
/// The scene's, or the first if there is no such.
const Preset& preset_for(const Dialect& dialect, const GameState& state);
Timing timing_for(const Dialect& dialect, const GameState& state);
/// The number of the preset that the game's levels choose when they play one of its sequences.
int level_preset(Game game, int sequence);

}  // namespace reprise::audioseq
