// How loud a song is in the game, and finding the gain that makes it as loud as is wanted.
#pragma once

#include "api/state.h"
#include "music/loudness.h"
#include "reprise/compile.hpp"

namespace reprise {

struct Hearing {
  Loudness loudness;
  bool is_estimate = false;
};

/// Of the intro and one pass: rendered if its samples are at hand, and otherwise estimated from the measured table.
Result<Hearing> hear(const Song& song);

/// The compiled files, opened as a user would open them.
Result<Song> open_compiled(const Session& session, const Compiled& compiled, const std::string& dialect);

/// Makes the song at a gain, a factor of amplitude.
using SongMaker = std::function<Result<Compiled>(double gain)>;

/// The song at `lufs`, or as near below it as it comes without clipping. A report says so if that is not near.
Result<Compiled> make_at_loudness(const SongMaker& make, const Session& session, const std::string& dialect,
                                  double lufs);

}  // namespace reprise
