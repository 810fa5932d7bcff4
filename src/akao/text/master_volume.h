// AKAO has no volume for a whole song, but every track has a `master`.
#pragma once

#include "akao/sequence.h"
#include "text/master_volume.h"

namespace reprise::akao {

text::MasterVolumes master_volumes(const Sequence& sequence);

}  // namespace reprise::akao
