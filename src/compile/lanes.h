// Dealing overlapping notes out to lanes that each play one note at a time.
#pragma once

#include "compile/plan.h"
#include "compile/reports.h"

namespace reprise::compiler {

struct LaneLimits {
  int groups = 0;
  int lanes_per_group = 0;
  int lanes = 0;  // in all
};

/// Moves the parts' notes into `plan.groups`. A part spills into more groups as it needs them, and borrows idle ones
/// when all are in use. Only then is a note cut short, and only a chord that is larger than all lanes loses notes.
void assign_lanes(Plan& plan, const LaneLimits& limits, Reports& reports);

}  // namespace reprise::compiler
