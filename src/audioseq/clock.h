// When the driver's updates fall, in output frames.
#pragma once

#include "audioseq/dialect.h"

namespace reprise::audioseq {

/// A console makes a video field's worth of sound at a time, in a multiple of 16 frames that follows the fill of its
/// output queue. Here the length that keeps the total closest below true time is taken.
class Clock {
 public:
  constexpr Clock(Timing timing, int rate) : timing_(timing), rate_(rate) {}

  /// Frames before that update begins.
  constexpr std::int64_t frame_of(std::int64_t update) const {
    const std::int64_t field = update / timing_.updates_per_field;
    const std::int64_t start = field_start(field);
    const std::int64_t groups = (field_start(field + 1) - start) / group;
    return start + groups * (update % timing_.updates_per_field) / timing_.updates_per_field * group;
  }

  constexpr double updates_per_second() const {
    return static_cast<double>(timing_.updates_per_field * video_clock()) / static_cast<double>(field_cycles());
  }
  constexpr int rate() const { return rate_; }

 private:
  static constexpr int group = 8;  // the mixer's unit

  constexpr std::int64_t video_clock() const { return timing_.pal ? 49'656'530 : 48'681'812; }
  constexpr std::int64_t field_cycles() const { return timing_.pal ? 3178 * 313 : 3094 * 263; }
  constexpr std::int64_t field_start(std::int64_t field) const {
    return field * field_cycles() * rate_ / video_clock() / (2 * group) * (2 * group);
  }

  Timing timing_;
  int rate_;
};

}  // namespace reprise::audioseq
