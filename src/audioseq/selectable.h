// The sounds that a song may yet play, beyond those that its survey heard.
#pragma once

#include "audioseq/survey.h"

namespace reprise::audioseq {

/// Adds every slot that the song's code can select, unless the survey is exhaustive. Those that it heard stay as
/// they are.
SongSurvey with_selectable_slots(const Song& song, SongSurvey survey);

}  // namespace reprise::audioseq
