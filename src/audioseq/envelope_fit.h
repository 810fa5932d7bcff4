// A console-neutral zone's loudness over time, in the terms of a font.
#pragma once

#include "audioseq/font.h"

namespace reprise::audioseq {

/// The rate at which a pitch ratio of 1 plays a sample. Mario Kart 64 does not make up for its lower output rate.
constexpr int unit_rate(const Dialect& dialect) {
  return dialect.pitch.makes_up_for_rate ? nominal_rate : dialect.time.rate;
}

/// With the zone's gain.
EnvelopePoints fit_envelope(const Dialect& dialect, const Zone& zone);
/// Never 0.
std::uint8_t fit_release(const Dialect& dialect, const Zone& zone);

}  // namespace reprise::audioseq
