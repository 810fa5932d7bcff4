#include "container/rom/slot.h"

#include "container/rom/titles.h"
#include "music/targets.h"

namespace reprise::rom {

Slot slot_of(const Directory& directory, int number, bool loops) {
  const audioseq::Dialect& dialect = *directory.dialect;
  const bool has_pool = dialect.has_effects() && directory.sequences.entries[number].header.cache_policy == persistent;
  // A hack may have given a fanfare's number to music.
  const bool holds_fanfare = has_pool || (is_fanfare(dialect.game, number) && !loops);
  const auto target = [&](bool of_fanfare) {
    return &target_for({.dialect = dialect.name, .is_fanfare = of_fanfare, .is_randomizer = directory.is_randomized});
  };
  // The games play a few fanfares from the music's pools. The Ocarina randomizer moves the fonts of those too.
  const bool moves_all_fonts = directory.is_randomized && dialect.game == audioseq::Game::oot;
  return {.number = number,
          .target = target(holds_fanfare),
          .music = target(false),
          .has_fanfare_pool = has_pool,
          .has_fanfare_font_pool = has_pool || (holds_fanfare && moves_all_fonts),
          .old_size = directory.sequences.resolve(number).size};
}

}  // namespace reprise::rom
