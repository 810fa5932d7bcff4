// The synthetic waves that instruments from 128 up play.
#pragma once

#include "audioseq/dialect.h"

namespace reprise::audioseq {

constexpr int wave_blocks = 4;
using WaveCycle = std::array<std::int16_t, 64>;

/// Which of the dialect's waves a slot plays. Numbers past them read other memory on the console, and are silent here.
constexpr int wave_index(const Dialect& dialect, int slot) {
  if (dialect.waves.has_extras && slot == dialect.waves.count) return slot - 1;
  return slot < dialect.waves.count ? slot : -1;
}

/// Higher notes use a block of the wave with more cycles, which keeps the ratio low.
struct WaveBlock {
  int number = 0;        // it holds 2^number cycles
  float correction = 1;  // of the note's ratio
};

WaveBlock block_for(const WaveRules& rules, int slot, float ratio, float glide_extent);

/// It loops.
WaveCycle synthetic_wave(const WaveRules& rules, int index, int block);

}  // namespace reprise::audioseq
