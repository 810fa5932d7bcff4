// Giving a song's parts their channels.
#pragma once

#include "compile/plan.h"
#include "compile/reports.h"

namespace reprise::audioseq {

/// Deals the notes out to the layers of numbered channels, in order of number. It takes more channels than the target
/// leaves only to keep notes, or if the composer chose them.
void assign_channels(compiler::Plan& plan, const GameTarget& game, compiler::Reports& reports);

}  // namespace reprise::audioseq
