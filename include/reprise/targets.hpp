// What each game leaves for a song. Memory, layers and voices are shared with the rest of the game, so these limits are
// lower than the formats'. docs/targets.md has the table, and says what each figure rests on.
#pragma once

#include <optional>
#include <string_view>

#include "reprise/result.hpp"

namespace reprise {

/// A limit in two steps. A figure of 0 is not known, and limits nothing.
struct Allowance {
  int budget = 0;  ///< what a song should keep to
  int most = 0;    ///< past this, the song or the game's sound effects are lost
};

/// A place where a song is to play: a game's music or its fanfares, unmodified or under a randomizer.
struct GameTarget {
  std::string_view name;   ///< such as "ootr-fanfare"
  std::string_view title;  ///< for a sentence: "a fanfare in the Ocarina of Time randomizer"
  std::string_view dialect;
  bool is_fanfare = false;
  bool is_randomizer = false;
  Allowance bytes;     ///< of the sequence
  int font_bytes = 0;  ///< of a Nintendo 64 font, without its samples
  Allowance layers;    ///< of the Nintendo 64's pool, held at once
  int channels = 0;    ///< that a Nintendo 64 song may set up, or the tracks of an AKAO song
  int voices = 0;      ///< that the sound effects leave
  /// The median loudness of the game's own songs in LUFS, where it has been measured.
  std::optional<double> loudness;
};

REPRISE_API std::span<const GameTarget> game_targets();

/// By name, in any letter case. Null if there is none.
REPRISE_API const GameTarget* find_game_target(std::string_view name);

}  // namespace reprise
