// The YAML form, .metadata, which stands for a .meta or a categories.txt. No randomizer takes it, so it is only read.
#pragma once

#include "container/package.h"

namespace reprise {

/// Fills in the game, title, font, kind, groups and form mask, and returns the samples named, without their bytes.
/// A failure begins with its line.
Result<std::vector<PackageSample>> read_metadata(ByteView bytes, Package& package);

}  // namespace reprise
