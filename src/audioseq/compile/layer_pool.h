// When a song holds its layers.
//
// All players share one pool of layers, and nothing steals from it: while a song holds a layer, even a silent one, no
// sound effect can have it. So a layer is started with its first note, and is given back in rests when the song would
// otherwise hold too many.
#pragma once

#include "compile/plan.h"
#include "compile/reports.h"

namespace reprise::audioseq {

/// Notes of one lane that are played with one start of its layer. None reaches across the start of the loop.
struct LayerRun {
  std::span<const compiler::PlannedNote> notes;
  std::optional<Tick> freed_at;  // for the channel's script, so within the first pass

  Tick start() const { return notes.front().start; }
};

std::vector<LayerRun> runs_of(const compiler::Plan& plan, const compiler::Lane& lane);

/// Marks the rests to be spent without a layer, and sets `plan.peak_layers`. The budget is passed only where more notes
/// than that sound at once. The groups must be in the order in which the driver runs them.
void share_layer_pool(compiler::Plan& plan, const GameTarget& game, compiler::Reports& reports);

}  // namespace reprise::audioseq
