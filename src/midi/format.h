// The numbers of the Standard MIDI File and of General MIDI, as the reader and the writer share them.
#pragma once

#include <cstdint>
#include <string_view>

namespace reprise::midi {

constexpr std::string_view header_tag = "MThd";
constexpr std::string_view track_tag = "MTrk";

constexpr int channels_per_port = 16;
constexpr int percussion_channel = 9;
constexpr int wheel_centre = 0x2000;
constexpr double default_bpm = 120;

/// Those before `sysex` have a channel added to them.
namespace status {
enum Status : std::uint8_t {
  note_off = 0x80,
  note_on = 0x90,
  controller = 0xB0,
  program = 0xC0,
  pressure = 0xD0,
  bend = 0xE0,
  sysex = 0xF0,
  sysex_escape = 0xF7,
  meta = 0xFF,
};
}  // namespace status

namespace meta {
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
}  // namespace meta

namespace cc {
enum Controller : std::uint8_t {
  bank = 0,
  modulation = 1,
  data_entry = 6,
  volume = 7,
  pan = 10,
  expression = 11,
  data_entry_fine = 38,
  sustain_pedal = 64,
  reverb = 91,
  nrpn_low = 98,
  nrpn_high = 99,
  rpn_low = 100,
  rpn_high = 101,
  all_sound_off = 120,
  reset_all = 121,
  all_notes_off = 123,
};
}  // namespace cc

using meta::Meta;
using status::Status;

}  // namespace reprise::midi
