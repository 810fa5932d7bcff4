// A console-neutral zone's loudness over time, in the terms of a font.
#pragma once

#include "audioseq/font.h"

namespace reprise::audioseq {

/// With the zone's gain.
EnvelopePoints fit_envelope(const Zone& zone);
/// Never 0.
std::uint8_t fit_release(const Dialect& dialect, const Zone& zone);
inline std::uint8_t fit_release(Lineage lineage, const Zone& zone) { return fit_release(dialect_of(lineage), zone); }

}  // namespace reprise::audioseq
