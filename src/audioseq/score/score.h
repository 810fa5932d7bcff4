// Writes down what the running driver plays.
#pragma once

#include "audioseq/sequence.h"
#include "music/score.h"

namespace reprise::audioseq {

/// A part for each layer. Drum and effect n are key n + 21, like pitch n. Every note is kept, even one that would find
/// no voice, since that depends on the scene.
Score record_score(const Sequence& sequence, const Recording& recording = {});

}  // namespace reprise::audioseq
