// Which of a bank's named instruments suits a General MIDI sound, and how well a bank suits a song.
#pragma once

#include "compile/backend.h"

namespace reprise::compiler {

/// What one program or drum key of a song asks for.
struct Demand {
  GmSound sound;
  std::map<int, int> notes;  // how many there are of each pitch
};

/// Null if there is nothing of the kind: a hi-hat is better left out than played by a flute or a snare. Offers with no
/// name for their sound are passed over.
const Offer* best_match(const Demand& demand, std::span<const Offer> offers);

/// 0 if every demand finds its very sound, and more the worse the song would be served.
double misfit(std::span<const Demand> demands, std::span<const Offer> offers);

}  // namespace reprise::compiler
