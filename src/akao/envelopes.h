// Between the SPU's envelope registers and envelopes that belong to no console.
#pragma once

#include "music/instrument.h"
#include "spu/envelope.h"

namespace reprise::akao {

/// Measured by running the hardware's envelope.
VolumeEnvelope envelope_of(spu::Adsr adsr);

/// The shape only: the SPU always rises to full level.
spu::Adsr nearest_adsr(const VolumeEnvelope& envelope);

}  // namespace reprise::akao
