// Rewriting a song with better loops and patterns, and nothing else changed.
#pragma once

#include "akao/song.h"
#include "music/survey.h"

namespace reprise::akao {

/// The result runs the same instructions at the same ticks, which is checked. It may be larger. An error says what in
/// the song stands in the way.
Result<Bytes> refactor(const Song& song, const Survey& survey);

}  // namespace reprise::akao
