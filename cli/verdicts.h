// What the randomizers do with a package, in words.
#pragma once

#include "reprise/packages.hpp"

namespace reprise::cli {

/// An indented line for each randomizer. If the flaws have been printed as findings, it only points at them.
std::string verdict_lines(std::span<const RandomizerVerdict> verdicts, bool flaws_are_above);

}  // namespace reprise::cli
