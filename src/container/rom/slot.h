// What a ROM leaves for the song of one number.
#pragma once

#include "container/rom/directory.h"
#include "reprise/targets.hpp"

namespace reprise::rom {

struct Slot {
  int number = 0;
  const GameTarget* target = nullptr;
  const GameTarget* music = nullptr;  // the same game's, whose pools a fanfare shares if its own are too small
  bool has_fanfare_pool = false;      // for its sequence
  bool has_fanfare_font_pool = false;
  std::size_t old_size = 0;

  /// The most bytes that a sequence may have in the slot's own pool, and in the music's.
  std::size_t own_room() const { return has_fanfare_pool ? room_in(*target) : music_room(); }
  std::size_t music_room() const { return room_in(*music); }

 private:
  /// A hack that has a longer song here has made room for it.
  std::size_t room_in(const GameTarget& where) const { return std::max<std::size_t>(where.bytes.most, old_size); }
};

/// `loops` is true if the song that is there now does.
Slot slot_of(const Directory& directory, int number, bool loops);

}  // namespace reprise::rom
