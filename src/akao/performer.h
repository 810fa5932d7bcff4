// The AKAO driver and the SPU as a Performer.
#pragma once

#include "akao/bank.h"
#include "music/performer.h"

namespace reprise::akao {

/// All that a performance reads and never changes.
struct Stage {
  Song song;
  Bank bank;
  std::shared_ptr<const spu::Memory> memory;
};

std::unique_ptr<Performer> make_performer(std::shared_ptr<const Stage> stage, int condition,
                                          const PerformerSetup& setup);

}  // namespace reprise::akao
