// What a driver tells the mixer about one voice in one update.
#pragma once

#include "rsp/effects.h"

namespace reprise::rsp {

/// Which microcode's mixer it is.
enum class Microcode : std::uint8_t { mario, zelda };

struct VoiceSettings {
  static constexpr int at_loop_start = 1;

  float ratio = 0;  // source samples for each output sample; capped just below 4
  // The levels to reach by the end of the update. Full is 65535 in Zelda's microcode and 32767 in Mario's.
  int left = 0;
  int right = 0;
  int send = 0;  // to the reverb, in 128ths
  int bus = 0;
  std::array<bool, 2> inverted{};

  // Only Zelda's microcode has these.
  std::array<bool, 2> inverted_send{};
  bool swaps_send = false;
  int gain = 0;  // in 16ths; 0 is off
  std::optional<Taps> filter;
  Comb comb;
  int start = 0;  // the sample at which a note begins
  bool leaves_loop = false;
};

}  // namespace reprise::rsp
