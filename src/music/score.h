// A performance in a form that belongs to no console. MIDI export, MIDI import and conversion all meet here.
#pragma once

#include <algorithm>
#include <map>

#include "music/general_midi.h"
#include "music/survey.h"

namespace reprise {

/// Finer than a tick, because vibrato moves between ticks and MIDI files are played off the grid.
using Pulse = std::int32_t;
constexpr Pulse pulses_per_tick = 10;
constexpr Pulse pulses_per_quarter = ticks_per_quarter * pulses_per_tick;

/// A value that steps at each point and holds until the next. Points are in order of time.
struct Curve {
  struct Point {
    Pulse at;
    float value;
  };

  float initial = 0;  // before the first point
  std::vector<Point> points;

  float at(Pulse time) const {
    const auto after = std::ranges::upper_bound(points, time, {}, &Point::at);
    return after == points.begin() ? initial : std::prev(after)->value;
  }

  /// Appends a point, replacing one at the same time, unless the value stays as it is.
  void set(Pulse time, float value) {
    if (!points.empty() && points.back().at >= time) {
      time = points.back().at;
      points.pop_back();
    }
    if (value != last()) points.push_back({time, value});
  }

  float last() const { return points.empty() ? initial : points.back().value; }

  /// The points after `from` and before `to`.
  std::span<const Point> between(Pulse from, Pulse to) const {
    const auto first = std::ranges::upper_bound(points, from, {}, &Point::at);
    return {first, std::find_if(first, points.end(), [to](const Point& point) { return point.at >= to; })};
  }
};

struct Note {
  Pulse start = 0;
  Pulse length = 0;      // until key-off, or until the next note of a slur
  int key = middle_c;    // as in MIDI
  float gain = 1;        // linear amplitude; a MIDI velocity v is (v / 127)^2
  int patch = 0;         // index in Score::patches
  bool slurred = false;  // continues the part's previous note without being struck
  int offset = -1;       // of the instruction that played it, if any
  Pulse written = 0;     // the length that the source writes, if the driver lets go before that; else 0

  Pulse end() const { return start + length; }
};

/// Notes that share their curves: an AKAO track or its overlay, an Audioseq layer, a MIDI channel.
struct Part {
  std::string name;
  int track = 0;  // the number that --mute takes; for MIDI, 16 times the port plus the channel
  int layer = 0;
  std::vector<Note> notes;  // in order of start; they overlap only in a part read from MIDI
  Curve bend;               // semitones from the note's key: slides, portamento and tuning
  Curve vibrato;            // semitones, on top of that
  Curve volume{1};          // linear amplitude
  Curve tremolo{1};         // a factor on that
  Curve pan;                // -1 left to 1 right, at constant power
  Curve send;               // to the reverb, 0 to 1
  Curve vibrato_depth;      // semitones each way, where only that is known (a modulation wheel)
  Curve auto_pan;           // an LFO, on top of `pan`
};

/// An instrument with one envelope, or a drum kit.
struct Patch {
  Instrument instrument;                     // it has no zones if the samples are not known
  int slot = 0;                              // the source's own number: instrument, font slot or MIDI program
  std::optional<GmSound> general_midi;       // the nearest, if known
  std::map<int, GmSound> general_midi_keys;  // the same for each key of a kit
  int bank = 0;                              // the source's own: an Audioseq font, or a MIDI bank select
  bool has_samples = false;                  // they are known, whether or not the zones were asked for
  bool is_guess = false;                     // nothing is known of its sound: the General MIDI ones are stand-ins
  bool is_synthetic = false;                 // the driver makes its sound, so it needs no bank
  double smoothing = 0;                      // what the console's interpolation takes from each neighbour of a frame
  std::map<int, int> general_midi_pitches;   // for keys whose melodic sound has another pitch than theirs
  bool is_one_drum = false;                  // an unpitched drum, whatever key plays it

  /// The nearest sound to that of `key`, or else a plain one.
  GmSound general_midi_at(int key) const;
  /// The key that that sound must be played at.
  int general_midi_key(int key) const;
};

struct TempoChange {
  Pulse at;
  double bpm;  // as it is really heard
};

struct Marker {
  Pulse at;
  std::string text;
};

struct Score {
  Tags tags;
  std::vector<Part> parts;
  std::vector<Patch> patches;
  std::vector<TempoChange> tempos;  // the first is at 0
  Bars bars;
  std::vector<Marker> markers;
  Pulse end = 0;
  std::optional<Pulse> loop_start;  // the loop runs from here to `end`
  std::vector<std::string> losses;  // what the source does that a Score cannot hold, such as "noise"
};

/// The length of a note that a recorder has begun and not yet ended.
constexpr Pulse still_held = -1;

/// How a driver's run is written down.
struct Recording {
  int passes = 1;       // through the loop
  bool samples = true;  // false leaves all patches without zones, which is quicker
};

/// A pair of channel gains as a Part has them.
struct Placement {
  float volume = 0;
  float pan = 0;
};

Placement placement_of(double left, double right);

/// Tells patches of one name apart: "Drums", "Drums (2)".
void number_namesakes(std::vector<Patch>& patches);

/// Adds to Score::losses, once.
void note_loss(Score& score, std::string_view what);
/// Ends the notes that are still held at `end`, and the loop too unless `is_whole`.
void close_score(Score& score, Pulse end, bool is_whole);

/// Turns musical time into seconds.
class Timeline {
 public:
  explicit Timeline(std::span<const TempoChange> tempos);

  double seconds_at(Pulse time) const;
  Pulse pulses_in(double seconds, Pulse from) const;

 private:
  struct Stretch {
    Pulse start;
    double seconds;
    double pulse_seconds;
  };

  const Stretch& stretch_at(Pulse time) const;

  std::vector<Stretch> stretches_;
};

}  // namespace reprise
