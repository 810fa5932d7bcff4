// From an arranged Plan to the bytes of a sequence.
#pragma once

#include "audioseq/dialect.h"
#include "compile/plan.h"
#include "reprise/result.hpp"

namespace reprise::audioseq {

Bytes write_sequence(const Dialect& dialect, const compiler::Plan& plan, const compiler::Tolerance& tolerance);

}  // namespace reprise::audioseq
