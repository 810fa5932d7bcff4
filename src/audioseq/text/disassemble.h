// An Audioseq sequence as text.
#pragma once

#include "audioseq/sequence.h"
#include "reprise/text.hpp"

namespace reprise::audioseq {

Disassembly disassemble(const Sequence& sequence, const Tags& tags, const DisassemblyOptions& options);

}  // namespace reprise::audioseq
