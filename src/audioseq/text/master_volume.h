// Where a sequence sets its master volume.
#pragma once

#include "audioseq/sequence.h"
#include "text/master_volume.h"

namespace reprise::audioseq {

text::MasterVolumes master_volumes(const Sequence& sequence);

}  // namespace reprise::audioseq
