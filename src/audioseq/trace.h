// The `notes` and `events` logs.
#pragma once

#include "audioseq/song.h"
#include "music/sequence.h"

namespace reprise::audioseq {

Result<> trace_song(const Song& song, const GameState& state, std::string_view log, Tick ticks, const TextSink& sink);

}  // namespace reprise::audioseq
