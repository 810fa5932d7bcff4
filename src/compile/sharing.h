// Fitting more parts into a console than it has channels.
#pragma once

#include "compile/plan.h"
#include "compile/reports.h"

namespace reprise::compiler {

/// Merges parts until `most` are left, pairing those whose curves quarrel least. Their volumes move into velocities and
/// their pans into the notes. Parts that play `drums_slot` are merged only with each other.
void share_channels(Plan& plan, std::size_t most, int drums_slot, Reports& reports);

}  // namespace reprise::compiler
