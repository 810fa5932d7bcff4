// Gathering the keys that a song plays into the zones of its own bank.
#pragma once

#include "compile/backend.h"

namespace reprise::compiler {

/// Neighbouring keys of one patch that play one sample, or one key of a kit.
struct Region {
  int patch = 0;
  KeyRange keys;
  int highest_key = 0;  // with bends
  bool is_drum = false;
  Zone zone;
  int sample = 0;  // equal for regions whose samples are
};

struct Regions {
  std::vector<Region> all;
  std::vector<int> of_tone;
  std::vector<double> rates;  // for each sample, the most at which no region plays it too fast

  /// A tone's level within the bank, whose loudest zone has 1.
  float gain_of(const Tone& tone) const;
};

/// Keys that would play a sample faster than `fastest` frames a second get a copy for each octave, so that only they
/// lose treble. What no note reaches of a sample is cut off. If there would be more than `most` regions, narrow ones
/// take their neighbour's sample; drums are never merged.
Regions gather_regions(std::span<const Tone> tones, double fastest, std::size_t most, Reports& reports);

}  // namespace reprise::compiler
