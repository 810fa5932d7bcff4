// Holds a song against what its game leaves for it: bytes, layers, channels and voices.
#pragma once

#include "reprise/check.hpp"
#include "reprise/targets.hpp"

namespace reprise {

/// The one that the options name, or else the one that the song's container suggests. Null for a song in its own ROM.
Result<const GameTarget*> target_in_force(const Song& song, const CheckOptions& options);

/// Adds the figures and the findings. `report` has its peak of voices already, and `target` may be null.
void check_limits(const Song& song, const GameTarget* target, std::optional<std::size_t> max_size, CheckReport& report);

}  // namespace reprise
