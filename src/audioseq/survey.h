// Runs a song's scripts to find its length, its loop and the slots it plays.
#pragma once

#include <bitset>

#include "audioseq/song.h"
#include "music/survey.h"

namespace reprise::audioseq {

struct FontSlot {
  int font = 0;
  Slot slot;
  auto operator<=>(const FontSlot&) const = default;
};

struct SlotUse {
  std::bitset<pitch_count> pitches;  // of an instrument or wave; otherwise only bit 0
  int track = 0;                     // where it is first played
  Tick tick = 0;
  int offset = 0;
};

struct SongSurvey : Survey {
  std::map<FontSlot, SlotUse> slots;
  /// The song can play nothing else: it ends or repeats exactly, and reads nothing of the game.
  bool is_exhaustive = false;
};

SongSurvey survey_song(const Song& song, const GameState& state);

}  // namespace reprise::audioseq
