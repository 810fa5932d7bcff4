// What only `check` looks for.
#pragma once

#include "audioseq/sequence.h"

namespace reprise::audioseq {

/// Findings beyond the survey's.
std::vector<Finding> inspect(const Sequence& sequence);

}  // namespace reprise::audioseq
