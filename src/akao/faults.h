// The driver's faults, put into words.
#pragma once

#include "akao/sequencer.h"

namespace reprise::akao {

Finding finding_of(const Sequencer& sequencer, int track, Fault fault, int offset);

}  // namespace reprise::akao
