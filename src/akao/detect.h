// Telling songs from other AKAO blocks, and one dialect from another.
#pragma once

#include "akao/song.h"

namespace reprise::akao {

/// The size of the song at the start of `bytes`, if its header is valid in some layout. It may exceed `bytes`.
std::optional<int> song_size(ByteView bytes);

/// Why `bytes`, which start with the signature, hold no song.
std::string why_no_song(ByteView bytes);

/// The dialect of the game that a PSF tag or a disc names, or null.
const Dialect* dialect_of_game(std::string_view title);

/// The dialects that fit, the likeliest first. Empty if the header fits none.
std::vector<const Dialect*> possible_dialects(ByteView bytes);

}  // namespace reprise::akao
