// SoundFonts as a source of instruments.
#pragma once

#include "base/result.h"
#include "music/general_midi.h"
#include "reprise/host.hpp"

namespace reprise::sf2 {

/// Reads only the tables; each zone's sample is read when it is asked for, and comes with a name that tells it from
/// the font's other samples. A zone is what a key plays at mezzo forte, in mono: of several layers, the strongest.
/// Filters, LFOs and modulators are left out. A General MIDI sound that the font lacks gets its nearest.
Result<std::shared_ptr<const SoundSource>> open_soundfont(std::shared_ptr<const File> file);

}  // namespace reprise::sf2
