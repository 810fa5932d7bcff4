// What each of the three randomizers does with a package. They are judged on the files as they were saved, since
// Reprise's own reader forgives much that theirs do not. docs/packages.md says what each rule rests on.
#pragma once

#include "container/package.h"
#include "reprise/packages.hpp"

namespace reprise::randomizers {

/// The other packages that a randomizer is given, and this one's path among them.
struct Pack {
  std::span<const PackEntry> entries;
  std::string_view path;
};

/// OoTR's, MMR's and OoTMM's. `package` is one that was read from files.
std::vector<RandomizerVerdict> judge(const Package& package, const Pack& pack = {});

/// Sets `is_mendable` in those flaws of `before` that `after` no longer has.
void mark_mended(std::span<RandomizerVerdict> before, std::span<const RandomizerVerdict> after);

/// The title by which OoTR tells the package from others; empty if it goes by the path.
std::string title_in_ootr(const PackageFiles& files);

}  // namespace reprise::randomizers
