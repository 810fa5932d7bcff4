// What checking, levelling and repairing share about a song's package.
#pragma once

#include "container/package.h"
#include "reprise/packages.hpp"

namespace reprise {

/// Null if the song came in none.
const Package* package_of(const Song& song);

/// What each randomizer does with the song's package among `pack`, and which of the reasons repair() would mend.
std::vector<RandomizerVerdict> verdicts_on(const Song& song, std::span<const PackEntry> pack);

/// A finding for each flaw, which names all the randomizers that it troubles.
std::vector<Finding> package_findings(const Song& song, std::span<const RandomizerVerdict> verdicts);

}  // namespace reprise
