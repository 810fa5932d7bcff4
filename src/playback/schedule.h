// How long a song is played, and how it ends.
#pragma once

#include "base/result.h"
#include "music/survey.h"

namespace reprise {

/// All in frames.
struct Schedule {
  std::optional<std::int64_t> length;
  std::int64_t fade = 0;  // the last so many
  std::optional<LoopPoints> loop;
};

Result<Schedule> make_schedule(const Survey& survey, int sample_rate, const PlayOptions& options);

}  // namespace reprise
