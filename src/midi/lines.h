// A score's parts in MIDI's terms, before they have channels.
#pragma once

#include <array>

#include "midi/programs.h"

namespace reprise::midi {

enum Control : std::uint8_t { bend, volume, expression, pan, reverb, control_count };

/// Bends are in semitones from the key that was struck, and the rest are controller values.
using Controls = std::array<Curve, control_count>;

/// One note-on and its note-off.
struct Strike {
  Pulse start = 0;
  Pulse end = 0;
  int key = 0;
  int velocity = 0;
  Program program;
  const Controls* controls = nullptr;
  Pulse silent = 0;  // its controls are of no account from here
  int channel = 0;   // 16 to a port
};

/// What becomes one track of the file.
struct Line {
  std::string name;
  int track = 0;
  std::vector<Strike> strikes;                            // in order of start
  std::vector<std::shared_ptr<const Controls>> controls;  // that the strikes point to
  bool needs_percussion_channel = false;
};

struct Style {
  bool notation = false;
  bool general_midi = false;
  /// Each note's loudest level becomes its velocity, so that controllers move only within notes.
  bool dynamics_as_velocity = false;
  /// In General MIDI, pitched instruments that are percussion go to their drum keys.
  bool drum_keys = false;
  /// In General MIDI, an instrument that sounds octaves from its keys keeps them, and is bent to its pitch.
  bool own_keys = false;
};

/// A line for each part. In General MIDI, a part's drum notes are a line of their own.
std::vector<Line> lines_of(const Score& score, const Style& style);

}  // namespace reprise::midi
