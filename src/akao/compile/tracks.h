// From a lane of notes to an AKAO track.
#pragma once

#include "akao/compile/linker.h"
#include "compile/plan.h"

namespace reprise::akao {

/// A note's velocity is its track's master volume, which leaves the volume to the part's curve.
int master_of(int velocity);

/// `group` may have an empty lane. The one track that `conducts` also sets the tempo and the reverb depth.
void add_track(Linker& linker, const compiler::Plan& plan, const compiler::Group& group,
               const compiler::Tolerance& tolerance, bool conducts);

}  // namespace reprise::akao
