// Instruments as a SoundFont.
#pragma once

#include "base/result.h"
#include "music/instrument.h"

namespace reprise::sf2 {

struct Preset {
  int bank = 0;
  int program = 0;
  const Instrument* instrument = nullptr;
  double longest_note = 4;  // seconds; envelopes are fitted over this time
  /// The share of each neighbour that is mixed into a frame. Synthesizers interpolate more brightly than consoles.
  double smoothing = 0;
};

struct Written {
  Bytes bytes;
  /// The instruments whose envelopes have a shape that a SoundFont can only roughly follow.
  std::vector<std::string> rough;
};

/// Presets may share instruments, and zones samples; each is written once. Instruments with no zones are left out.
Result<Written> write_soundfont(std::string_view name, std::span<const Preset> presets);

}  // namespace reprise::sf2
