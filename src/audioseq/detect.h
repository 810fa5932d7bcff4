// Tells Audioseq from other bytes, and its dialects from each other. A sequence has no signature.
#pragma once

#include "audioseq/opcodes.h"

namespace reprise::audioseq {

/// For a file whose name does not say: whether it reaches a note, with nothing wrong on the way, in some dialect.
bool is_sequence(ByteView bytes);

/// Those in which the bytes make the most sense, the likeliest first. Among equals that is `hint`, if given.
/// Empty if they start no channel in any. Regional variants with the same opcodes are not told apart.
std::vector<const Dialect*> possible_dialects(ByteView bytes, const Dialect* hint);

}  // namespace reprise::audioseq
