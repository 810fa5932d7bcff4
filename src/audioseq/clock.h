// When the driver's updates fall, in output frames.
#pragma once

#include "audioseq/dialect.h"

namespace reprise::audioseq {

/// A console makes a video field's worth of sound at a time, in a multiple of 16 frames that follows the fill of its
/// output queue. Here the length that keeps the total closest below true time is taken.
class Clock {
 public:
  constexpr explicit Clock(Timing timing) : timing_(timing) {}

  /// Frames before that update begins.
  constexpr std::int64_t frame_of(std::int64_t update) const {
    const std::int64_t field = update / timing_.updates_per_field;
    const std::int64_t end = field_start(field + 1);
    std::int64_t frame = field_start(field);
    for (int done = 0; done < update % timing_.updates_per_field; ++done)
      frame += next_length(static_cast<int>(end - frame), timing_.updates_per_field - done);
    return frame;
  }

  constexpr double updates_per_second() const {
    return static_cast<double>(timing_.updates_per_field * timing_.video_clock()) / static_cast<double>(field_cycles());
  }
  constexpr int rate() const { return timing_.rate; }

 private:
  static constexpr int group = 8;  // the mixer's unit

  constexpr std::int64_t field_cycles() const { return timing_.pal ? 3178 * 313 : 3094 * 263; }
  constexpr std::int64_t field_start(std::int64_t field) const {
    const std::int64_t exact = field * field_cycles() * timing_.rate / timing_.video_clock();
    return exact / Timing::field_multiple * Timing::field_multiple;
  }

  constexpr int next_length(int frames_left, int updates_left) const {
    const int share = frames_left / updates_left;
    if (timing_.split == TimeRules::Split::nearest) return (share + group / 2) / group * group;
    const int usual = timing_.field_frames() / timing_.updates_per_field / group * group;
    if (share >= usual + group) return usual + group;
    return share <= usual - group ? usual - group : usual;
  }

  Timing timing_;
};

}  // namespace reprise::audioseq
