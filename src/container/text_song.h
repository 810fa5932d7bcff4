// Assembly text as an input.
#pragma once

#include "container/contents.h"

namespace reprise {

/// Nothing if `bytes` are not a song's text.
std::optional<Result<Contents>> read_text_song(const Input& input, ByteView bytes);

}  // namespace reprise
