// What a font has for a song to play with.
#pragma once

#include "audioseq/compile/backend.h"

namespace reprise::audioseq {

/// From the catalog if the font is the game's own, and otherwise from its samples. Empty if neither is at hand.
std::vector<compiler::Offer> offers_of(Game game, const FontChoice& font);

/// The last key at which an instrument does not play flat, in a mixer that reaches `highest_ratio` times a sample's
/// rate.
int highest_key_of(const FontInstrument& instrument, double highest_ratio = 4);

/// The game's fonts that a song may be given without asking, the usual one first.
std::vector<int> fonts_to_choose_from(Game game, bool is_fanfare);

}  // namespace reprise::audioseq
