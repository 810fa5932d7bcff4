#include "playback/schedule.h"

#include <algorithm>

#include "base/limits.h"

namespace reprise {
namespace {

constexpr double default_fade = 10;
/// After a song ends, its releases and reverb ring on for this long, the last third fading.
constexpr double tail_seconds = 3;
/// A seamless loop starts this late, so that what rings into it from the pass before is already there.
constexpr double settling_seconds = 2;

Result<> validate(const PlayOptions& options) {
  const auto is_time = [](std::optional<double> seconds) {
    return !seconds || (*seconds >= 0 && *seconds <= limits::render_seconds);
  };
  if (options.loops < 1) return fail("the number of loops must be at least 1");
  if (!is_time(options.fade) || !is_time(options.seconds))
    return fail("times must be from 0 to {} seconds", limits::render_seconds);
  if (options.gain >= 0 && options.gain <= limits::gain) return {};
  return fail("the gain must be from 0 to {}", limits::gain);
}

}  // namespace

Result<Schedule> make_schedule(const Survey& survey, int sample_rate, const PlayOptions& options) {
  TRY_TO(validate(options));
  const auto frames = [&](double seconds) { return static_cast<std::int64_t>(seconds * sample_rate); };
  Schedule schedule;
  if (!survey.loop_start) {
    schedule = {survey.end.frame + frames(tail_seconds), frames(tail_seconds / 3), std::nullopt};
  } else if (options.ending == PlayOptions::Ending::seamless) {
    schedule.loop = {survey.loop_start->frame + frames(settling_seconds), survey.end.frame + frames(settling_seconds)};
    schedule.length = schedule.loop->end;
  } else if (options.ending == PlayOptions::Ending::fade) {
    schedule.fade = frames(options.fade.value_or(default_fade));
    schedule.length =
        survey.end.frame + (options.loops - 1) * (survey.end.frame - survey.loop_start->frame) + schedule.fade;
  }
  if (options.seconds && frames(*options.seconds) < schedule.length.value_or(INT64_MAX)) {
    const std::int64_t length = frames(*options.seconds);
    schedule = {length, std::min(length, frames(options.fade.value_or(0))), std::nullopt};
  }
  if (schedule.length > frames(limits::render_seconds)) {
    return fail("it would play for more than {} hours; ask for fewer loops, or give --seconds",
                limits::render_seconds / 3600);
  }
  return schedule;
}

}  // namespace reprise
