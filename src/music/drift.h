// Tracks that loop on their own, and not in step.
#pragma once

#include "music/cycle.h"

namespace reprise {

/// The song's loop is taken to be the one that the most tracks fit into a whole number of times.
/// A negative track is the song's own loop.
std::vector<Finding> find_drift(std::vector<std::pair<int, Cycle>> cycles);

}  // namespace reprise
