// The player's faults, in words for the user.
#pragma once

#include "audioseq/sequencer.h"

namespace reprise::audioseq {

/// For one of Grammar::lacking().
std::string describe_lacking(const Dialect& dialect, const Opcode& opcode);
/// Nothing unless the dialect ignores the instruction, and a song loses something by that.
std::optional<std::string> describe_idle(const Dialect& dialect, const Opcode& opcode);

Finding finding_of(const Sequencer& sequencer, Place place, Fault fault, int offset);

}  // namespace reprise::audioseq
