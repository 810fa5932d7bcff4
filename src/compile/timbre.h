// Judging instruments by their samples, for banks that do not say what they hold.
#pragma once

#include "compile/backend.h"

namespace reprise::compiler {

/// A few measures of a sound, each scaled so that a difference of 1 is clearly heard.
struct Timbre {
  double noisiness = 0;         // 0 for a periodic sound, 1 for noise
  double centre = 0;            // of the spectrum, as a key, when the zone plays `key`
  std::optional<double> pitch;  // as a key, when the zone plays `key`
  double attack = 0;            // log2 of the time to the peak
  double decay = 0;             // log2 of the time until it has fallen by 12 dB
  int key = 0;
};

Timbre timbre_of(const Zone& zone, int key);

/// Compares offers with the built-in General MIDI sounds, which are the same on every machine.
class TimbreJudge {
 public:
  /// Only offers with a zone are judged.
  explicit TimbreJudge(std::span<const Offer> offers);

  const Offer* nearest(GmSound sound, int highest_key) const;
  /// The offer's target, with the octave or the drum's key that brings it to the sound's pitch.
  Target tuned(const Offer& offer, GmSound sound) const;

 private:
  Timbre model_of(GmSound sound) const;

  std::vector<std::pair<const Offer*, Timbre>> offers_;
  std::shared_ptr<const SoundSource> models_;
};

}  // namespace reprise::compiler
