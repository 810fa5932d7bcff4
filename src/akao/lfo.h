// The waves behind vibrato, tremolo and automatic panning.
#pragma once

#include <optional>

#include "akao/slide.h"

namespace reprise::akao {

enum LfoUnit : std::uint8_t { vibrato, tremolo, autopan, lfo_count };

/// The delay counts ticks and the rate counts interrupts, so an LFO's speed does not follow the tempo.
struct Lfo {
  static constexpr int rate_bits = 12;

  bool on = false;
  int delay = 0;
  int delay_left = 0;
  LongSlide rate{1 << rate_bits};
  ShortSlide depth;
  int output = 0;
  std::optional<int> wave;

  // Table waves.
  int position = 0;
  int counter = 1;
  // FF9's computed waves.
  std::uint32_t phase = 0;

  void start(int delay_ticks, int interrupts, int wave_type);
  void restart();
  void slide_rate(int target, int ticks);

  /// One interrupt of a table wave: its next value (of 32767), if one is due.
  std::optional<int> step_table();
  /// The value that step_table() will give next.
  int upcoming() const;
  /// One interrupt of a computed wave: its value, of 65536.
  int step_computed();

 private:
  int interrupts() const { return std::max(1, rate.value >> rate_bits); }
};

}  // namespace reprise::akao
