// What one run of the driver tells about a song: its length, its loop and its faults.
#pragma once

#include "reprise/types.hpp"

namespace reprise {

/// From `tick` on, bars have this shape and count on from `bar`.
struct Meter {
  Tick tick = 0;
  int bar = 1;
  int beats = 4;
  Tick beat_ticks = ticks_per_quarter;

  Tick bar_ticks() const { return beats * beat_ticks; }
};

/// Bar lines over time; 4/4 until told otherwise. Changes must come in order.
class Bars {
 public:
  struct Place {
    int bar;
    int beat;
  };

  void set_signature(Tick tick, int beats, Tick beat_ticks);
  void set_number(Tick tick, int bar);

  Place place_of(Tick tick) const;
  /// "bar 3, beat 2".
  std::string describe(Tick tick) const;
  std::optional<Tick> start_of(int bar) const;
  /// The first bar line at or after `tick`.
  Tick round_up(Tick tick) const;
  const std::vector<Meter>& meters() const { return meters_; }

 private:
  const Meter& meter_at(Tick tick) const;
  Meter& change_at(Tick tick);

  std::vector<Meter> meters_{1};
};

/// The most of something that a song holds at once, and the first tick at which it does.
struct Peak {
  int count = 0;
  Tick tick = 0;

  void note(int held, Tick now) {
    if (held > count) *this = {held, now};
  }
};

struct Survey {
  Moment end;  // of the first pass
  std::optional<Moment> loop_start;
  TrackMask tracks = 0;  // those that play a note
  Bars bars;
  std::vector<Finding> findings;
  std::vector<std::string> inputs;  // what the song reads of GameState: "condition", "port 2", "variation", "seed"
  /// Audioseq, over two passes of the loop. A layer is held from its start until it is freed, even once it has ended.
  Peak peak_layers;
  /// Those set up, used or not, where the players share a pool of channels. Elsewhere, those running.
  Peak peak_channels;

  /// Where `passes` times through the loop end.
  Tick end_tick(int passes) const;
};

/// Adds a finding unless the same was already found on that track.
void note_once(std::vector<Finding>& findings, Finding finding);

/// The message with its place: "track 3, bar 12, offset 0x1A4: ...".
std::string describe(const Finding& finding);

}  // namespace reprise
