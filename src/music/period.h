// The pitch of a sound, by the time in which it repeats.
#pragma once

#include <span>

namespace reprise {

struct Period {
  double frames = 0;    // 0 if there is none
  double likeness = 0;  // of one period to the next: 1 for a steady tone, near 0 for noise
};

/// The shortest lag at which `frames` repeat nearly as well as at any, up to half their length. A bright partial
/// repeats sooner than the whole sound, but less well.
Period period_of(std::span<const double> frames);

}  // namespace reprise
