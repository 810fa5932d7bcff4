// What a driver tells the mixer about one voice in one update.
#pragma once

#include "rsp/effects.h"

namespace reprise::rsp {

/// What shapes a voice between the resampler and the fader. Only the later games have these.
struct Tone {
  int gain = 0;  // in 16ths; 0 is off
  std::optional<Taps> filter;
  Comb comb;
};

/// Pairs are left, then right.
struct VoiceSettings {
  static constexpr int at_loop_start = 1;

  float ratio = 0;  // source samples for each output sample, below 4
  // The levels to reach by the end of the update, in Rules::level_unit.
  int left = 0;
  int right = 0;
  int send = 0;  // to the reverb: a byte, which Rules give a meaning
  int bus = 0;
  std::array<bool, 2> inverted{};
  std::array<bool, 2> inverted_send{};
  std::array<int, 2> delay{};  // of the dry sound, in samples, for a headset
  Tone tone;
  int start = 0;  // the sample at which a note begins
  bool leaves_loop = false;
};

}  // namespace reprise::rsp
