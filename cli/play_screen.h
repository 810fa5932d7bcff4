// What `play` shows on a terminal: the title, the time and a meter for each track.
#pragma once

#include "reprise/reprise.hpp"

namespace reprise::cli {

struct PlayView {
  const SongInfo* info;
  Activity activity;
  double seconds;
  std::optional<double> length;
  TrackMask audible;
  int selected;
  bool paused;
};

class PlayScreen {
 public:
  PlayScreen() = default;
  PlayScreen(const PlayScreen&) = delete;
  PlayScreen& operator=(const PlayScreen&) = delete;
  ~PlayScreen() { erase(); }

  void draw(const PlayView& view);
  /// Before anything else is printed.
  void erase();

 private:
  std::string track_cell(const PlayView& view, int track, int width);

  int lines_drawn_ = 0;
  std::array<float, max_tracks> levels_{};
};

}  // namespace reprise::cli
