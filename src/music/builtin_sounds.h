// A small General MIDI set made by code, so that every song can be heard with nothing else at hand.
#pragma once

#include "music/general_midi.h"

namespace reprise {

std::shared_ptr<const SoundSource> builtin_sounds();

}  // namespace reprise
