// Which bank and program stand for each patch.
#pragma once

#include "music/score.h"

namespace reprise::midi {

struct Program {
  int bank = 0;
  int number = 0;
  /// Its number on the percussion channel, if it may play there.
  std::optional<int> kit;

  bool operator==(const Program&) const = default;
};

/// A patch keeps its slot as its program, and further patches of that slot go to further banks, so that a player
/// without them falls back on the first. A kit also has a melodic program, since a song may play several at once.
std::vector<Program> number_patches(std::span<const Patch> patches);

/// The melodic program that is most like a key of the General MIDI kit.
int melodic_program_for(int drum_key);

}  // namespace reprise::midi
