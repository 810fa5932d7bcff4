#include "play_screen.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "console.h"
#include "platform.h"

namespace reprise::cli {
namespace {

constexpr std::string_view help =
    "space pause  left/right seek  n/p next/previous  up/down track  m mute  s solo  q quit";

std::string bar(double share, int width) {
  std::string cells;
  for (int i = 0; i < width; ++i) cells += i < std::lround(share * width) ? "█" : "·";
  return cells;
}

std::string time_line(const PlayView& view, int width) {
  const std::string text =
      fmt::format("{} {} / {}  {:2} voices ", view.paused ? "paused " : "playing", clock_time(view.seconds),
                  view.length ? clock_time(*view.length) : "endless", view.activity.voices);
  return text + (view.length ? bar(view.seconds / std::max(*view.length, 1.0), width - width_of(text)) : "");
}

std::string move_up(int lines) { return lines == 0 ? "" : fmt::format("\x1B[{}A", lines); }

}  // namespace

std::string PlayScreen::track_cell(const PlayView& view, int track, int width) {
  constexpr float fall = 0.8F;
  constexpr double range_db = 48;
  float& level = levels_[track] = std::max(view.activity.tracks[track].level, levels_[track] * fall);
  const bool audible = ((view.audible >> track) & 1) != 0;
  const std::string label = fmt::format("{}{:2} ", track == view.selected ? '>' : ' ', track);
  const int room = width - width_of(label) - 1;
  return label + (audible ? bar(1 + 20 * std::log10(level + 1e-6) / range_db, room) : fit("muted", room)) + " ";
}

void PlayScreen::draw(const PlayView& view) {
  if (!is_terminal(stderr)) return;
  constexpr int other_lines = 5;
  const TerminalSize size = terminal_size();
  const int width = std::min(size.columns - 1, 100);
  const Tags& tags = view.info->tags;
  std::vector<std::string> lines{tags.game.empty() ? tags.title : fmt::format("{} - {}", tags.title, tags.game),
                                 time_line(view, width)};
  const int count = std::popcount(view.info->tracks);
  const int rows = std::max(1, std::min((count + 1) / 2, size.rows - other_lines));
  const int columns = std::max(1, (count + rows - 1) / rows);
  lines.resize(2 + rows);
  for (int track = 0, place = 0; track < max_tracks; ++track) {
    if (((view.info->tracks >> track) & 1) != 0) lines[2 + place++ % rows] += track_cell(view, track, width / columns);
  }
  lines.emplace_back(help);
  std::string text = move_up(lines_drawn_);
  for (const std::string& line : lines) text += fit(line, width) + "\n";
  std::ignore = std::fputs(text.c_str(), stderr);
  lines_drawn_ = static_cast<int>(lines.size());
}

void PlayScreen::erase() {
  if (lines_drawn_ > 0) std::ignore = std::fputs((move_up(std::exchange(lines_drawn_, 0)) + "\x1B[J").c_str(), stderr);
}

}  // namespace reprise::cli
