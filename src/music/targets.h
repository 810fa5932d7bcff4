// Choosing from the one table of targets, which compiling, checking and patching all read.
#pragma once

#include "base/result.h"
#include "reprise/targets.hpp"

namespace reprise {

/// What is known of where a song will play.
struct Destination {
  std::string_view dialect;
  bool is_fanfare = false;
  bool is_randomizer = false;  // it is in a package, or in a randomized ROM
};

/// Every dialect has one. A game with no randomizer, or no room of its own for fanfares, gives its nearest.
const GameTarget& target_for(const Destination& destination);

/// The target that a user has named: a row of the table, or "music", "fanfare" or "randomizer" for the dialect's own.
/// A row for music gives way to its twin if the song is a fanfare. With an empty name, the same as above.
Result<const GameTarget*> target_for(const Destination& destination, std::string_view name);

}  // namespace reprise
