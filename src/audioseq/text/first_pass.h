// What the text form needs of a run: which instruction runs when.
#pragma once

#include "audioseq/sequence.h"
#include "audioseq/state.h"

namespace reprise::audioseq {

using InstructionWatcher = std::function<void(Place place, Tick tick, const Instruction& instruction)>;

/// Leaves out instructions whose opcode is not the song's own, since a script wrote or loaded it.
void watch_first_pass(const Sequence& sequence, const InstructionWatcher& watcher);

}  // namespace reprise::audioseq
