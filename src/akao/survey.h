// Runs a song's ticks to find its length, its loop and the instruments it plays.
#pragma once

#include <map>

#include "akao/bank.h"
#include "music/cycle.h"
#include "music/survey.h"

namespace reprise::akao {

struct InstrumentUse {
  int highest_key = 0;
  std::int64_t key_sum = 0;
  int notes = 0;
  std::optional<int> drum_key;  // the key that sounds it, if only drum tables play it
  int track = 0;                // where it is first played
  Tick tick = 0;
  int offset = 0;

  int usual_key() const { return notes == 0 ? middle_c : static_cast<int>(key_sum / notes); }
};

struct SongSurvey : Survey {
  std::map<int, InstrumentUse> instruments;
  std::vector<std::pair<int, Cycle>> track_cycles;  // of a song that loops
  std::array<int, max_tracks> jumps_back{};         // the offset of the instruction that closes each of those
  /// False if the song may go on to play something else: it reads the game, starts effects, or never quite repeats.
  bool has_seen_all = true;
};

SongSurvey survey_song(const Song& song, const Bank& bank, int condition);

}  // namespace reprise::akao
