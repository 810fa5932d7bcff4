// The options that `play` and `render` share, and `midi` in part.
#pragma once

#include "command_line.h"

namespace reprise::cli {

struct TrackChoice {
  std::vector<int> mute;
  std::vector<int> solo;

  Command add_to(Command command) {
    return command.numbers("--mute N,N", mute, 0, max_tracks - 1, "Tracks to leave out, numbered as `info` shows")
        .numbers("--solo N,N", solo, 0, max_tracks - 1, "The only tracks to keep");
  }

  TrackMask mask() const {
    TrackMask tracks = solo.empty() ? all_tracks : 0;
    for (const int track : solo) tracks |= TrackMask{1} << track;
    for (const int track : mute) tracks &= ~(TrackMask{1} << track);
    return tracks;
  }
};

struct ListeningOptions {
  PlayOptions play;
  TrackChoice tracks;

  Command add_to(Command command) {
    constexpr double day = 86'400;
    command.number("-l,--loops N", play.loops, 1, 100'000, "Passes through the loop (default 2)")
        .real("-f,--fade S", play.fade, 0, day, "Seconds of fade after them (default 10)")
        .real("--seconds S", play.seconds, 0.001, day, "Caps the length");
    return tracks.add_to(command);
  }

  /// `play` with its tracks settled.
  PlayOptions resolved() const {
    PlayOptions options = play;
    options.tracks = tracks.mask();
    return options;
  }
};

}  // namespace reprise::cli
