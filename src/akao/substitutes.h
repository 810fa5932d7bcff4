// Stand-ins for instruments whose samples are not at hand.
#pragma once

#include "akao/survey.h"
#include "music/general_midi.h"

namespace reprise::akao {

/// Nothing says what an AKAO instrument sounds like, so its number is read as a General MIDI program, or as a
/// percussion key if only drum tables play it.
GmSound substitute_for(int number, const InstrumentUse& use);

void add_substitutes(Bank& bank, const SongSurvey& survey, const SoundSource& source);

}  // namespace reprise::akao
