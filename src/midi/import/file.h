// The events of a MIDI file on one timeline, read as leniently as players read them.
#pragma once

#include "base/result.h"
#include "midi/format.h"
#include "music/score.h"

namespace reprise::midi {

struct FileEvent {
  Pulse at = 0;
  std::uint8_t kind = 0;
  std::uint8_t first = 0;  // the key, controller, program or Meta
  std::uint8_t second = 0;
  int channel = 0;  // plus 16 times the port
  int track = 0;
  ByteView data;  // of a meta event or SysEx; it points into the file

  bool is_meta(Meta type) const { return kind == status::meta && first == type; }
  bool is_controller(int number) const { return kind == status::controller && first == number; }
  /// Of a tempo event, unless it is malformed.
  std::optional<double> bpm() const;
};

bool has_midi_signature(ByteView bytes);

/// In order of time, then of track. Every track gets an end_of_track. Damage that was stepped over adds to `warnings`.
Result<std::vector<FileEvent>> read_events(ByteView bytes, Warnings& warnings);

}  // namespace reprise::midi
