// Keeping down the number of notes that are held at once. The groups must be in the order in which the driver runs
// them.
#pragma once

#include "compile/plan.h"
#include "compile/reports.h"

namespace reprise::compiler {

/// Lets go of drums that were only left to ring, where more than `most` notes would be held. Nothing is lost.
void release_drums_early(Plan& plan, int most);

/// For a driver that drops a new note when all its voices are held: lets go of the oldest in time.
void free_voices(Plan& plan, int voices, Reports& reports);

/// The same, and drops the notes of a chord that is larger than `most` by itself.
void limit_held_notes(Plan& plan, int most, Reports& reports);

}  // namespace reprise::compiler
