// What only `check` looks for. It needs the real instruments and the SPU, which a survey does without.
#pragma once

#include "akao/sequence.h"

namespace reprise::akao {

/// Findings beyond the survey's.
std::vector<Finding> inspect(const Sequence& sequence);

}  // namespace reprise::akao
