// The instruments that a song may come to play, beyond those of its first pass.
#pragma once

#include "akao/survey.h"

namespace reprise::akao {

/// Those of `survey`, if that has seen all that the song does. Otherwise also every instrument that an instruction or a
/// table names, on either side of each branch, and all with room for any key that the song is seen to play.
std::map<int, InstrumentUse> selectable_instruments(const Song& song, const SongSurvey& survey);

}  // namespace reprise::akao
