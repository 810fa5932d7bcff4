// Fits a console's envelope with the one that a SoundFont has.
#pragma once

#include "music/instrument.h"

namespace reprise::sf2 {

/// It rises in a straight line, holds, and falls evenly in decibels to a floor. Times are in seconds.
struct Envelope {
  double gain = 1;
  double attack = 0;
  double hold = 0;
  double slope = 0;  // decibels a second
  double floor = 0;  // decibels below the peak
  /// How far it is from the original where that is heard, in decibels.
  double error = 0;
};

/// A SoundFont has no sustain rate, so a sustain that falls is made part of the decay. The fit is best for notes that
/// are held for up to `horizon` seconds.
Envelope fit_envelope(const VolumeEnvelope& original, double horizon);

}  // namespace reprise::sf2
