// Playing a compiled sequence on the driver, and holding it against what was meant.
#pragma once

#include "compile/backend.h"

namespace reprise::compiler {

/// Every note of two passes must have its time, length, key, instrument and velocity, within `tolerance`, and there
/// must be no other. Returns the notes of one pass.
Result<int> verify(const Plan& plan, ByteView sequence, const Backend& backend, const Tolerance& tolerance);

/// The most notes held at once. Each that finds all of the console's `voices` in use is reported.
int count_voices(const Plan& plan, int voices, Reports& reports);

}  // namespace reprise::compiler
