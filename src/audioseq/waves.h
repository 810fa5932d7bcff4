// The synthetic waves that instruments from 128 up play.
#pragma once

#include "audioseq/dialect.h"

namespace reprise::audioseq {

constexpr int wave_blocks = 4;
using WaveCycle = std::array<std::int16_t, 64>;

/// Which of the dialect's waves a slot plays. Numbers past them read other memory on the console, and are silent here.
constexpr int wave_index(const Dialect& dialect, int slot) {
  constexpr int second_quarter_pulse = 8;
  if (dialect.zelda() && slot == second_quarter_pulse) return second_quarter_pulse - 1;
  return slot < dialect.wave_count() ? slot : -1;
}

/// It loops, and holds 2^block cycles.
WaveCycle synthetic_wave(Lineage lineage, int index, int block);

}  // namespace reprise::audioseq
