// From a lane of notes to a layer's script.
#pragma once

#include "audioseq/compile/note_forms.h"
#include "compile/plan.h"

namespace reprise::audioseq {

/// The keys that a note's opcode can hold.
constexpr int written_keys = 64;

/// True if the channel's own instrument cannot serve all of the group's notes.
bool chooses_by_layer(const compiler::Group& group);

/// For a layer that is started with the first of `notes`. It has no loop, and lacks its `end`.
LayerScript layer_script(Linker& linker, std::span<const compiler::PlannedNote> notes, bool by_layer,
                         int gate_tolerance);

int pan_byte(float pan);

}  // namespace reprise::audioseq
