// The scripts of channels and of the sequence: settings, and the waits between them.
#pragma once

#include "audioseq/compile/linker.h"
#include "compile/plan.h"

namespace reprise::audioseq {

/// The amplitude that the sequence's volume is to give. It gives 1 at the most, since the game's fades stop there.
float master_gain(const Dialect& dialect, const compiler::Plan& plan);

struct Command {
  Tick at;
  Symbol symbol;
};

/// `layer_commands` start and free its layers.
Looped<Symbol> channel_script(Linker& linker, const compiler::Plan& plan, const compiler::Group& group, Phrase opening,
                              std::vector<Command> layer_commands, int tolerance);

/// `opening` starts its channels.
Looped<Symbol> sequence_script(Linker& linker, const compiler::Plan& plan, Phrase opening);

}  // namespace reprise::audioseq
