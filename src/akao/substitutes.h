// Stand-ins for instruments whose samples are not at hand.
#pragma once

#include "akao/sequence.h"

namespace reprise::akao {

/// The General MIDI sound that is nearest to an instrument.
struct StandIn {
  GmSound sound;
  int sounds_above = 0;  // semitones from the key that the song plays to the key of that sound
};

/// Final Fantasy VII's own instruments are known. Of others nothing says what they sound like, so the number is read as
/// a General MIDI program, or as a percussion key if only drum tables play it.
StandIn stand_in_for(const Sequence& sequence, int number);

void add_substitutes(Bank& bank, const Sequence& sequence, const SoundSource& source);

}  // namespace reprise::akao
