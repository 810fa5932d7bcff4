// Rewriting a sequence with shorter notes and better loops and calls, and nothing else changed.
#pragma once

#include "audioseq/song.h"
#include "music/survey.h"

namespace reprise::audioseq {

/// The result plays the same notes with the same settings at the same ticks, which is checked. It may be larger. An
/// error says what in the sequence stands in the way.
Result<Bytes> refactor(const Song& song, const Survey& survey);

}  // namespace reprise::audioseq
