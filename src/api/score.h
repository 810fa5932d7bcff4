// The Score of a song of either family.
#pragma once

#include "music/score.h"
#include "reprise/reprise.hpp"

namespace reprise {

Score score_of(const Song& song, const Recording& recording = {});

/// Gives a zone from `source` to every key that is played and has none.
void add_substitutes(Score& score, const SoundSource& source);

}  // namespace reprise
