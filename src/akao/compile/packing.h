// Dealing notes out to as few tracks as leave the game's sound effects their voices.
#pragma once

#include "compile/plan.h"
#include "compile/reports.h"

namespace reprise::akao {

/// Fills `plan.groups`, one for each track. Tracks from `safe_tracks` on fall silent under a sound effect, so they are
/// used only to keep notes, get the fewest, and are reported.
void pack_tracks(compiler::Plan& plan, int safe_tracks, int most_tracks, compiler::Reports& reports);

}  // namespace reprise::akao
