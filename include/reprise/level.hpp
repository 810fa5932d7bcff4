// Changes a song's master volume, and nothing else.
#pragma once

#include "reprise/reprise.hpp"

namespace reprise {

struct Leveled {
  Song song;
  /// The song's highest master volume, where 127 is full.
  int before = 0;
  int after = 0;
};

/// Scales every master volume, to come as near to `gain` (linear amplitude) as whole numbers allow.
/// A song that never sets one is given the instruction.
REPRISE_API Result<Leveled> scale_master_volume(const Song& song, double gain);

/// The files for songs of one input: a package with its other members untouched, a loose sequence with its companions,
/// or a text with its comments. From a rip, a ROM or a disc come the bare sequences. A package is read again for this.
REPRISE_API Result<std::vector<NamedBytes>> save_leveled(std::span<const Leveled> songs);

}  // namespace reprise
