// An AKAO song as text.
#pragma once

#include "akao/sequence.h"
#include "reprise/text.hpp"

namespace reprise::akao {

Disassembly disassemble(const Sequence& sequence, const Tags& tags, const DisassemblyOptions& options);

}  // namespace reprise::akao
