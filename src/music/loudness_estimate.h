// The loudness of a song whose samples are not at hand, from the figures measured on its instruments.
#pragma once

#include <functional>

#include "music/loudness.h"
#include "music/measured_slots.h"
#include "music/score.h"

namespace reprise {

/// The figures for one key of a patch, or null.
using FiguresOf = std::function<const MeasuredSlot*(const Patch&, int key)>;

/// Adds up the notes' powers. `full_volume` is what a Part's volume is under the conditions of the measurement. Notes
/// with no figures count as a typical instrument.
Loudness estimate_loudness(const Score& score, const FiguresOf& figures_of, double full_volume);

}  // namespace reprise
