// What is known of the three games without their data: the slots of their fonts.
#pragma once

#include "audioseq/font.h"
#include "audioseq/presets.h"
#include "music/general_midi.h"

namespace reprise::audioseq {

/// A slot, or a run of drum slots with one sample.
struct CatalogEntry {
  int font;
  Slot::Kind kind;
  int first;
  int last;
  std::string_view name;
  GmSound sound;  // model-labelled from the name
};

/// Empty if the game has no such music font.
std::vector<CatalogEntry> catalog_of(Game game, int font);
std::optional<CatalogEntry> find_in_catalog(Game game, int font, Slot slot);
/// The game's most general font: an orchestra, or Mario's band.
int usual_font(Game game);

/// The first number that is none of a Zelda game's own music fonts.
constexpr int first_new_font(Game game) { return game == Game::mm ? 0x28 : 0x26; }

}  // namespace reprise::audioseq
