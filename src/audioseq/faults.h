// The player's faults, in words for the user.
#pragma once

#include "audioseq/sequencer.h"

namespace reprise::audioseq {

Finding finding_of(const Sequencer& sequencer, Place place, Fault fault, int offset);

}  // namespace reprise::audioseq
