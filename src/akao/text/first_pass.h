// What the text form needs of a run: which instruction runs when.
#pragma once

#include "akao/sequence.h"

namespace reprise::akao {

using InstructionWatcher = std::function<void(int track, Tick tick, const Instruction& instruction)>;

void watch_first_pass(const Sequence& sequence, const InstructionWatcher& watcher);

}  // namespace reprise::akao
