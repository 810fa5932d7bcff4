#include "midi/lines.h"

#include <cmath>
#include <functional>

namespace reprise::midi {
namespace {

constexpr float top = 127;
constexpr float centre = 64;

float rounded(float value) { return std::floor(std::clamp(value, 0.0F, top) + 0.5F); }

/// General MIDI squares velocity, volume and expression.
float level_value(float amplitude) { return rounded(top * std::sqrt(std::max(amplitude, 0.0F))); }

float peak_of(const Curve& curve, Pulse from, Pulse to) {
  float peak = curve.at(from);
  for (const Curve::Point& point : curve.between(from, to)) peak = std::max(peak, point.value);
  return peak;
}

template <class Function>
Curve mapped(const Curve& curve, Function function) {
  Curve result{function(curve.initial)};
  for (const Curve::Point& point : curve.points) result.set(point.at, function(point.value));
  return result;
}

template <class Function>
Curve combined(const Curve& a, const Curve& b, Function function) {
  Curve result{function(a.initial, b.initial)};
  result.points.reserve(a.points.size() + b.points.size());
  float left = a.initial;
  float right = b.initial;
  for (auto i = a.points.begin(), j = b.points.begin(); i != a.points.end() || j != b.points.end();) {
    const Pulse time = std::min(i == a.points.end() ? INT32_MAX : i->at, j == b.points.end() ? INT32_MAX : j->at);
    if (i != a.points.end() && i->at == time) left = (i++)->value;
    if (j != b.points.end() && j->at == time) right = (j++)->value;
    result.set(time, function(left, right));
  }
  return result;
}

/// Controllers cannot amplify, so a tremolo's highest swell is made room for in the volume.
float swell_of(const Part& part) {
  constexpr float highest = 4;
  return std::clamp(peak_of(part.tremolo, 0, INT32_MAX), 1.0F, highest);
}

class LineMaker {
 public:
  LineMaker(const Score& score, const Style& style)
      : score_(&score), style_(style), programs_(number_patches(score.patches)) {
    float loudest = 1;
    for (const Part& part : score.parts)
      loudest = std::max(
          loudest, peak_of(part.volume, part.notes.empty() ? 0 : part.notes.front().start, score.end) * swell_of(part));
    scale_ = 1 / loudest;
  }

  void add(const Part& part, std::vector<Line>& lines) const {
    const auto controls = std::make_shared<Controls>();
    const float scale = scale_ * (style_.notation ? 1 : swell_of(part));
    Line melody{.track = part.track, .controls = {controls}};
    Line drums{.name = part.name + ": Drums",
               .track = part.track,
               .controls = {drum_controls_},
               .needs_percussion_channel = true};
    Curve slurs;     // semitones from the key that was struck
    Curve taken{1};  // the share of the volume that went into the velocity
    for (auto note = part.notes.begin(); note != part.notes.end();) {
      const auto next =
          style_.notation ? note + 1 : std::find_if_not(note + 1, part.notes.end(), std::mem_fn(&Note::slurred));
      Strike strike = strike_of(*note, *(next - 1));
      strike.silent = next == part.notes.end() ? score_->end : std::max(next->start, strike.end);
      const bool is_drum = style_.general_midi && strike.program.kit;
      const float level =
          style_.dynamics_as_velocity || is_drum ? scale * peak_of(part.volume, strike.start, strike.end) : 1;
      strike.velocity = std::max(1, static_cast<int>(level_value(note->gain * level)));
      strike.controls = is_drum ? drum_controls_.get() : controls.get();
      if (!is_drum && melody.strikes.empty()) melody.name = part.name + ": " + sound_name(*note, strike);
      (is_drum ? drums : melody).strikes.push_back(strike);
      taken.set(strike.start, level);
      for (const int struck = note->key - shift_of(*note); note != next; ++note)
        slurs.set(note->start, static_cast<float>(note->key - struck));
    }
    *controls = controls_of(part, slurs, taken, scale);
    if (!melody.strikes.empty()) lines.push_back(std::move(melody));
    if (!drums.strikes.empty()) lines.push_back(std::move(drums));
  }

 private:
  std::string sound_name(const Note& note, const Strike& strike) const {
    const Patch& patch = score_->patches[note.patch];
    if (!style_.general_midi) return patch.instrument.name;
    return name_of(patch.general_midi.value_or(GmSound{false, strike.program.number}));
  }

  bool keeps_keys(const Patch& patch) const {
    return style_.general_midi && style_.own_keys && patch.general_midi && !patch.general_midi->percussion;
  }

  /// The semitones by which a note must be bent to sound at its pitch.
  int shift_of(const Note& note) const {
    const Patch& patch = score_->patches[note.patch];
    return keeps_keys(patch) ? patch.general_midi_key(note.key) - note.key : 0;
  }

  /// For a note, or a slur from `first` to `last`.
  Strike strike_of(const Note& first, const Note& last) const {
    // An editor should show the note that was written, unless it is really played short.
    const bool as_written = style_.notation && last.written > 0 &&
                            last.written - last.length <= std::max(2 * pulses_per_tick, last.written / 4);
    Strike strike{first.start, as_written ? last.start + last.written : last.end(), first.key, 0,
                  programs_[first.patch]};
    if (!style_.general_midi) return strike;
    const Patch& patch = score_->patches[first.patch];
    const GmSound sound = patch.general_midi_at(first.key);
    if (sound.percussion && !patch.instrument.is_kit && !patch.is_one_drum && !style_.drum_keys) {
      strike.program = {.number = melodic_program_for(sound.number)};
    } else {
      strike.program = sound.percussion ? Program{.kit = 0} : Program{.number = sound.number};
      if (!keeps_keys(patch)) strike.key = patch.general_midi_key(first.key);
    }
    return strike;
  }

  Controls controls_of(const Part& part, const Curve& slurs, const Curve& taken, float scale) const {
    const Curve still;
    const float swell = swell_of(part);
    Controls controls;
    controls[bend] =
        combined(combined(part.bend, slurs, std::plus()), style_.notation ? still : part.vibrato, std::plus());
    controls[volume] = combined(part.volume, taken, [&](float level, float share) {
      return share > 0 ? level_value(scale * level / share) : 0;
    });
    controls[expression] =
        style_.notation ? Curve{top} : mapped(part.tremolo, [&](float factor) { return level_value(factor / swell); });
    controls[pan] = combined(part.pan, style_.notation ? still : part.auto_pan,
                             [](float place, float sway) { return rounded(top / 2 * (1 + place + sway)); });
    controls[reverb] = mapped(part.send, [](float send) { return rounded(top * send); });
    return controls;
  }

  const Score* score_;
  Style style_;
  std::vector<Program> programs_;
  float scale_ = 1;
  /// All drums meet on one channel, and a General MIDI kit places its own.
  std::shared_ptr<const Controls> drum_controls_ =
      std::make_shared<Controls>(Controls{Curve{0}, Curve{top}, Curve{top}, Curve{centre}, Curve{40}});
};

}  // namespace

std::vector<Line> lines_of(const Score& score, const Style& style) {
  const LineMaker maker(score, style);
  std::vector<Line> lines;
  for (const Part& part : score.parts) maker.add(part, lines);
  return lines;
}

}  // namespace reprise::midi
