// Writes down what the running driver plays.
#pragma once

#include "akao/sequence.h"
#include "music/score.h"

namespace reprise::akao {

/// A track's overlay voice is its layer 1, and the sound effects that it starts are layers 2 and up.
Score record_score(const Sequence& sequence, const Recording& recording = {});

}  // namespace reprise::akao
