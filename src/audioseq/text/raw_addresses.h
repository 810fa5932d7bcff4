// Finds addresses that may hide in a text's raw bytes, where an edit would leave them behind.
#pragma once

#include "audioseq/dialect.h"
#include "reprise/text.hpp"

namespace reprise::audioseq {

/// Those of the `raw` spans that hold an address which the song uses, or could hold one which it computes its way to.
std::vector<SourceSpan> spans_with_addresses(const Dialect& dialect, ByteView bytes, std::span<const SourceSpan> raw);

}  // namespace reprise::audioseq
