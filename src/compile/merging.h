// Giving up small differences that cost many bytes.
#pragma once

#include <functional>

#include "compile/plan.h"

namespace reprise::compiler {

/// Gives each part few velocities, shared with other parts where possible. None moves by more than `tolerance`.
void merge_velocities(Plan& plan, int tolerance);

struct Step {
  /// The time of a setting that never changes. It belongs before the loop, even one that starts at 0.
  static constexpr Tick setup = -1;

  Tick at;
  int value;
};

/// One of a group's settings.
struct Control {
  std::function<const Curve&(const PlannedPart&)> curve;
  std::function<int(float)> value_of;
  std::optional<int> initial;  // what the driver starts with, if that can be relied on
  int tolerance = 0;
};

/// The changes that make `control` follow the group's parts. They wait until a note can show them, skip small moves
/// on the way to a value that stays, and restore at `loop_start` what the loop changes.
std::vector<Step> follow(const Plan& plan, const Group& group, const Control& control, std::optional<Tick> loop_start);

/// The same for a setting of the whole song, through to `until`, which may lie in the second pass.
std::vector<Step> follow_song(const Plan& plan, const Curve& curve, const std::function<int(float)>& value_of,
                              std::optional<Tick> loop_start, Tick until);

}  // namespace reprise::compiler
