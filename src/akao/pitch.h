// From keys to the SPU's pitch register, by each PitchLaw.
#pragma once

#include "akao/sample_set.h"

namespace reprise::akao {

struct Pitch {
  int base = 0;
  int detune = 0;  // PitchLaw::from_root keeps the fine tuning apart
};

Pitch pitch_of(PitchLaw law, const Articulation& instrument, int key, int fine);

/// Where a bend to `key` ends, in 16.16.
std::int32_t bend_target(PitchLaw law, const Articulation& instrument, int key, int fine);

/// What PitchLaw::from_root makes of a new fine tuning in mid-note.
int detune_of(int base, int fine);

/// `base` detuned by an entry of the random table.
int randomly_detuned(int base, int depth, int entry);

}  // namespace reprise::akao
