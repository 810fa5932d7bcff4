// The scripts of channels and of the sequence: settings, and the waits between them.
#pragma once

#include "audioseq/compile/linker.h"
#include "compile/plan.h"

namespace reprise::audioseq {

/// `opening` starts its layers.
Looped<Symbol> channel_script(Linker& linker, const compiler::Plan& plan, const compiler::Group& group, Phrase opening,
                              int tolerance);

/// `opening` starts its channels.
Looped<Symbol> sequence_script(Linker& linker, const compiler::Plan& plan, Phrase opening);

}  // namespace reprise::audioseq
