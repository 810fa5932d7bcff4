// The events of a MIDI file on one timeline, read as leniently as players read them.
#pragma once

#include "base/result.h"
#include "music/score.h"

namespace reprise::midi {

struct FileEvent {
  enum Kind : std::uint8_t {
    note_off = 0x80,
    note_on = 0x90,
    controller = 0xB0,
    program = 0xC0,
    pressure = 0xD0,
    bend = 0xE0,
    sysex = 0xF0,
    meta = 0xFF,
  };
  enum Meta : std::uint8_t {
    text = 0x01,
    track_name = 0x03,
    marker = 0x06,
    cue = 0x07,
    port = 0x21,
    end_of_track = 0x2F,
    tempo = 0x51,
    time_signature = 0x58,
  };

  Pulse at = 0;
  std::uint8_t kind = 0;
  std::uint8_t first = 0;  // the key, controller, program or Meta
  std::uint8_t second = 0;
  int channel = 0;  // plus 16 times the port
  int track = 0;
  ByteView data;  // of a meta event or SysEx; it points into the file

  bool is_meta(Meta type) const { return kind == meta && first == type; }
  bool is_controller(int number) const { return kind == controller && first == number; }
  /// Of a tempo event, unless it is malformed.
  std::optional<double> bpm() const;
};

constexpr int channels_per_port = 16;
constexpr double default_bpm = 120;

bool has_midi_signature(ByteView bytes);

/// In order of time, then of track. Every track gets an end_of_track. Damage that was stepped over adds to `warnings`.
Result<std::vector<FileEvent>> read_events(ByteView bytes, Warnings& warnings);

}  // namespace reprise::midi
