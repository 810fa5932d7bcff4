#include "music/score.h"

#include <cmath>

#include "base/portable_math.h"

namespace reprise {
namespace {

constexpr double default_bpm = 120;

/// For values from -1 to 1, within 1e-5 (Abramowitz and Stegun 4.4.47).
double arc_tangent(double x) {
  const double s = x * x;
  return x * (0.9998660 + s * (-0.3302995 + s * (0.1801410 + s * (-0.0851330 + s * 0.0208351))));
}

double pulse_seconds_at(double bpm) { return 60 / (std::max(bpm, 1e-3) * pulses_per_quarter); }

}  // namespace

GmSound Patch::general_midi_at(int key) const {
  constexpr GmSound side_stick{true, 37};
  const auto mapped = general_midi_keys.find(key);
  if (mapped != general_midi_keys.end()) return mapped->second;
  return general_midi.value_or(instrument.is_kit ? side_stick : GmSound{});
}

int Patch::general_midi_key(int key) const {
  if (const GmSound sound = general_midi_at(key); sound.percussion) return sound.number;
  const auto mapped = general_midi_pitches.find(key);
  return mapped == general_midi_pitches.end() ? key : mapped->second;
}

void number_namesakes(std::vector<Patch>& patches) {
  std::map<std::string, int> counts;
  for (Patch& patch : patches) {
    std::string& name = patch.instrument.name;
    if (const int count = ++counts[name]; count > 1) name += " (" + std::to_string(count) + ")";
  }
}

Placement placement_of(double left, double right) {
  left = std::abs(left);
  right = std::abs(right);
  if (left + right == 0) return {};
  const double pan = arc_tangent((right - left) / (right + left)) / arc_tangent(1);
  return {static_cast<float>(std::sqrt(left * left + right * right)), static_cast<float>(pan)};
}

void note_loss(Score& score, std::string_view what) {
  if (std::ranges::find(score.losses, what) == score.losses.end()) score.losses.emplace_back(what);
}

void close_score(Score& score, Pulse end, bool is_whole) {
  score.end = end;
  if (!is_whole) {
    score.loop_start.reset();
    note_loss(score, "the part of the song that is beyond the limits");
  }
  for (Part& part : score.parts) {
    std::erase_if(part.notes, [end](const Note& note) { return note.start >= end; });
    for (Note& note : part.notes) {
      if (note.length == still_held || note.end() > end) note.length = end - note.start;
      note.length = std::max(note.length, 1);
      note.written = note.written > note.length ? std::min(note.written, end - note.start) : 0;
    }
  }
  std::erase_if(score.parts, [](const Part& part) { return part.notes.empty(); });
  std::ranges::stable_sort(score.parts, {}, [](const Part& part) { return std::pair(part.track, part.layer); });
}

Timeline::Timeline(std::span<const TempoChange> tempos) : stretches_{{0, 0, pulse_seconds_at(default_bpm)}} {
  for (const TempoChange& tempo : tempos) {
    stretches_.push_back({tempo.at, seconds_at(tempo.at), pulse_seconds_at(tempo.bpm)});
  }
}

const Timeline::Stretch& Timeline::stretch_at(Pulse time) const {
  return *std::prev(std::ranges::upper_bound(stretches_, std::max(time, 0), {}, &Stretch::start));
}

double Timeline::seconds_at(Pulse time) const {
  const Stretch& stretch = stretch_at(time);
  return stretch.seconds + (time - stretch.start) * stretch.pulse_seconds;
}

Pulse Timeline::pulses_in(double seconds, Pulse from) const {
  return math::round(seconds / stretch_at(from).pulse_seconds);
}

}  // namespace reprise
