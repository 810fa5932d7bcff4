// What the games and their sequences are called.
#pragma once

#include "audioseq/dialect.h"

namespace reprise::rom {

std::string_view game_title(audioseq::Game game);

/// "" if the released game has no such sequence.
std::string_view sequence_title(audioseq::Game game, int number);

/// What the released game uses the font for, or "".
std::string_view font_purpose(audioseq::Game game, int number);

/// True for the sequences that play sound effects at the game's bidding, and no music.
bool is_effects_program(audioseq::Game game, int number);

/// True for the short pieces that the released game plays over its music, or in a pause of it.
bool is_fanfare(audioseq::Game game, int number);

/// True for the pieces that Ocarina of Time's Hyrule Field loads and calls as it goes.
bool is_field_segment(audioseq::Game game, int number);

}  // namespace reprise::rom
