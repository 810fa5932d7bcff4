#include "audioseq/waves.h"

#include "audioseq/tables.h"

namespace reprise::audioseq {

WaveBlock block_for(const WaveRules& rules, int slot, float ratio, float glide_extent) {
  constexpr std::array<float, wave_blocks> corrections{1.0465F, 0.52325F, 0.26263F, 0.13081F};
  constexpr int first_reverb_ring = 0x40;
  if (rules.count == 0 || (rules.has_extras && slot >= first_reverb_ring)) return {};
  if (rules.block_follows_glide && glide_extent > 0) ratio *= 1 + glide_extent;
  int block = 0;
  while (block + 1 < wave_blocks && ratio >= static_cast<float>(1 << block) - rules.block_margin) ++block;
  return {block, corrections[block]};
}

WaveCycle synthetic_wave(const WaveRules& rules, int index, int block) {
  WaveCycle cycle{};
  for (std::size_t i = 0; i < cycle.size(); ++i) {
    cycle[i] = rules.has_blocks ? tables::zelda_waves[index][block * cycle.size() + i]
                                : tables::mario_waves[index][(i << block) % cycle.size()];
  }
  return cycle;
}

}  // namespace reprise::audioseq
