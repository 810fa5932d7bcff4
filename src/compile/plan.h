// A Score on its way into a game: in the driver's ticks, with its instruments chosen and its notes dealt out to lanes.
#pragma once

#include "music/score.h"

namespace reprise::compiler {

constexpr int full_velocity = 127;
constexpr int octave = 12;

struct PlannedNote {
  Tick start = 0;
  Tick length = 0;
  int key = 0;  // as in MIDI; an N64 drum is its number plus 21
  int velocity = 0;
  int slot = 0;
  int part = 0;    // whose curves it follows
  int strand = 0;  // the Score's part, along which slurs run
  bool slurred = false;
  bool rings = false;        // General MIDI drums ignore their release, so any length will do
  std::optional<float> pan;  // in place of its part's
  int transposition = 0;     // the share of `key` that is not written in the note itself
  bool frees_layer = false;  // the rest after it is spent without a layer

  Tick end() const { return start + length; }
};

/// Notes one after another: an Audioseq layer, an AKAO track.
using Lane = std::vector<PlannedNote>;

/// Lanes that share their controllers: an Audioseq channel, or the one lane of an AKAO track.
struct Group {
  int number = 0;
  std::vector<Lane> lanes;
};

/// Its curves count in ticks, and have the units of a Part.
struct PlannedPart {
  std::string name;
  int track = 0;
  std::vector<PlannedNote> notes;  // in order of start, until they move to lanes
  Curve bend;
  Curve volume{1};
  Curve pan;
  Curve send;
  Curve vibrato_depth;
  Curve vibrato_hertz;               // 0 leaves it to the driver
  Curve vibrato_delay;               // seconds
  Curve pans_by_note;                // 1 if its notes have their own pans
  std::map<int, Curve> controllers;  // seq64's, as sent
};

struct Plan {
  std::vector<PlannedPart> parts;
  std::vector<Group> groups;
  Curve tempo;              // beats of 48 ticks a minute
  Curve master_volume{-1};  // seq64's, as sent
  Tick end = 0;
  std::optional<Tick> loop_start;
  bool is_mixed = false;  // its levels come from a game, so they need no headroom
  bool is_seq64 = false;
  bool is_direct = false;  // its channels are the composer's choice
  int peak_layers = 0;
  float gain = 1;  // on the whole song, as a factor of amplitude; a backend gives as much of it as it can

  Tick period() const { return end - loop_start.value_or(0); }
  /// The place in a lane of its first note inside the loop.
  std::size_t first_looped(const Lane& lane) const;
  /// Where a lane's own loop starts: with the song's, or after a note that is held across either end of that.
  Tick loop_start_of(const Lane& lane) const;
  /// From a note's start to that of the next in its lane, round the loop if need be. Nothing if none follows.
  std::optional<Tick> gap_after(const Lane& lane, std::size_t note) const;
};

/// A share of a longer gap between two notes would be heard, so a note's length is never moved by more than one of
/// this.
constexpr Tick longest_merged = 4 * ticks_per_quarter;

/// What may be merged to save bytes.
struct Tolerance {
  int velocity = 0;
  int gate = 0;   // in 256ths of the time to the next note
  int curve = 0;  // steps of a controller
  Tick grid = 1;  // notes move to multiples of this, or of its triplet neighbour
};

}  // namespace reprise::compiler
