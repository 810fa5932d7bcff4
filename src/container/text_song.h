// Assembly text as an input.
#pragma once

#include "container/contents.h"
#include "reprise/text.hpp"

namespace reprise {

/// Nothing if `bytes` are not a song's text.
std::optional<Result<Contents>> read_text_song(const Input& input, ByteView bytes);

/// The song that a text describes, or all its mistakes. `path` is for messages.
Result<FoundSong> assemble_song(const std::string& path, ByteView text);

/// Gives `song` the place of `original`, and its instruments and package if they are of one family.
void keep_origin(const FoundSong& original, FoundSong& song);

}  // namespace reprise
