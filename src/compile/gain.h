// Making a song louder than its master volume can.
#pragma once

#include "compile/plan.h"

namespace reprise::compiler {

/// Raises all parts' volumes, and then all velocities, by up to `gain` in all, as far as their highest allow. The notes
/// must still be in their parts.
void raise_levels(Plan& plan, float gain);

}  // namespace reprise::compiler
