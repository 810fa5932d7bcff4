// A driver and its sound chip, running.
#pragma once

#include <memory>

#include "base/sound.h"
#include "reprise/types.hpp"

namespace reprise {

struct PerformerSetup {
  /// The tracks heard in each output: one entry for a mix, one for each track for stems.
  std::vector<TrackMask> outputs{all_tracks};
  KernelSet kernels = KernelSet::vector;
};

/// Only clone() allocates.
class Performer {
 public:
  virtual ~Performer() = default;

  virtual std::unique_ptr<Performer> clone() const = 0;

  /// Runs the driver once and makes the frames up to its next run, one block for each output. Returns their count.
  /// With no blocks it makes no sound, which is faster and leaves everything but the reverb exact.
  virtual int perform(std::span<Block> blocks) = 0;

  virtual void set_tracks(std::size_t output, TrackMask tracks) = 0;
  /// Changes what the game may change while a song plays: the condition, the ports and the variation.
  virtual void set_game_state(const GameState& state) = 0;
  virtual Activity activity() const = 0;
};

}  // namespace reprise
