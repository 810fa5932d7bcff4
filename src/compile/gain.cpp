#include "compile/gain.h"

#include <cmath>

#include "base/portable_math.h"

namespace reprise::compiler {
namespace {

/// Of those that a note is heard at.
float highest_volume(const Plan& plan) {
  float highest = 0;
  for (const PlannedPart& part : plan.parts) {
    for (const PlannedNote& note : part.notes) {
      highest = std::max(highest, part.volume.at(note.start));
      for (const Curve::Point& point : part.volume.between(note.start, note.end()))
        highest = std::max(highest, point.value);
    }
  }
  return highest;
}

int highest_velocity(const Plan& plan) {
  int highest = 1;
  for (const PlannedPart& part : plan.parts) {
    for (const PlannedNote& note : part.notes) highest = std::max(highest, note.velocity);
  }
  return highest;
}

}  // namespace

void raise_levels(Plan& plan, float gain) {
  if (gain <= 1) return;
  constexpr float inaudible = 1e-6F;
  const float by_volume = std::clamp(1 / std::max(highest_volume(plan), inaudible), 1.0F, gain);
  // Amplitude goes with the square of the velocity.
  const double by_velocity =
      std::min<double>(std::sqrt(gain / by_volume), double{full_velocity} / highest_velocity(plan));
  for (PlannedPart& part : plan.parts) {
    part.volume.initial *= by_volume;
    for (Curve::Point& point : part.volume.points) point.value *= by_volume;
    for (PlannedNote& note : part.notes) note.velocity = math::round(note.velocity * by_velocity);
  }
}

}  // namespace reprise::compiler
