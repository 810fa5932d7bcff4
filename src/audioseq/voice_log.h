// The `voices` log: what the driver asks of the mixer, for each voice after each update.
#pragma once

#include "audioseq/performer.h"
#include "music/sequence.h"

namespace reprise::audioseq {

/// Covers the updates before that of tick `ticks`. If the song ends or stalls first, it goes on for the tails.
void log_voices(Performer performer, Tick ticks, const TextSink& sink);

}  // namespace reprise::audioseq
