// A matter of speed, and no rule of the driver's: most ticks of a track only count down, so they are taken at once.
#pragma once

#include "akao/channel.h"

namespace reprise::akao {

/// The tracks that have something to do, by tick.
class Agenda {
 public:
  /// A track cannot be put off for longer.
  static constexpr int most_idle_ticks = 63;

  void add(Tick tick, int track) { set_bit(slot(tick), track); }
  TrackMask take(Tick tick) {
    const TrackMask tracks = slot(tick);
    slot(tick) = 0;
    return tracks;
  }

 private:
  TrackMask& slot(Tick tick) { return ring_[static_cast<std::size_t>(tick) % ring_.size()]; }

  std::array<TrackMask, most_idle_ticks + 1> ring_{};
};

/// How many of a channel's next ticks can be taken now without anyone noticing. `is_watched` if its volume and pitch
/// are looked at before its next event.
int idle_ticks(const Channel& channel, bool is_watched);

}  // namespace reprise::akao
