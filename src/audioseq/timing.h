// How many updates a video field has, and how fast the tempo makes ticks of them.
#pragma once

#include "audioseq/rules.h"

namespace reprise::audioseq {

/// Each update adds the tempo to a counter, and a tick runs when that reaches `tick_threshold`.
struct Timing {
  static constexpr int field_multiple = 16;  // of a field's length in frames

  bool pal = false;
  int updates_per_field = 1;
  int tick_threshold = 1;
  int tempo_unit = 1;  // for one beat a minute
  int rate = 0;        // of the output, nominally
  TimeRules::Split split = TimeRules::Split::nearest;

  constexpr int top_bpm() const { return tick_threshold / tempo_unit; }
  /// As the drivers reckon. The true figures are 49.92 and 59.83.
  constexpr int fields_per_second() const { return pal ? 50 : 60; }
  /// The length that the drivers plan for.
  constexpr int field_frames() const {
    return (rate / fields_per_second() + field_multiple - 1) / field_multiple * field_multiple;
  }
  /// In Hz. The converter divides it by a whole number.
  constexpr std::int64_t video_clock() const { return pal ? 49'656'530 : 48'681'812; }
  constexpr int true_rate() const { return static_cast<int>(video_clock() / ((video_clock() + rate / 2) / rate)); }
};

constexpr Timing timing_of(const TimeRules& rules, bool pal, int rate) {
  constexpr int ticks_per_beat = 48;
  Timing timing{.pal = pal || rules.is_pal, .rate = rate, .split = rules.split};
  timing.updates_per_field = 1 + (timing.field_frames() + rules.spare_frames) / rules.update_frames;
  if (rules.counts_whole_beats) {
    timing.tick_threshold = timing.updates_per_field * timing.fields_per_second() * 60 / ticks_per_beat;
  } else {
    const double field_milliseconds = timing.pal ? 20.03042 : 16.713;
    timing.tempo_unit = ticks_per_beat;
    timing.tick_threshold = static_cast<int>(timing.updates_per_field * 60'000 / field_milliseconds);
  }
  return timing;
}

}  // namespace reprise::audioseq
