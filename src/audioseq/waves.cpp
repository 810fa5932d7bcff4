#include "audioseq/waves.h"

#include "audioseq/tables.h"

namespace reprise::audioseq {

WaveCycle synthetic_wave(Lineage lineage, int index, int block) {
  WaveCycle cycle{};
  for (std::size_t i = 0; i < cycle.size(); ++i) {
    cycle[i] = lineage == Lineage::zelda ? tables::zelda_waves[index][block * cycle.size() + i]
                                         : tables::mario_waves[index][(i << block) % cycle.size()];
  }
  return cycle;
}

}  // namespace reprise::audioseq
