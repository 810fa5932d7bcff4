// Small MIDI files, written event by event.
#pragma once

#include <algorithm>

#include "base/writer.h"
#include "reprise/types.hpp"

namespace reprise::test {

/// One track. Events keep the order in which they are added, within a tick. Channels count from 0.
class MidiTrack {
 public:
  MidiTrack& event(int time, Bytes bytes) {
    events_.emplace_back(time, std::move(bytes));
    return *this;
  }
  MidiTrack& on(int time, int key, int velocity = 100, int channel = 0) {
    return message(time, {0x90 + channel, key, velocity});
  }
  MidiTrack& off(int time, int key, int channel = 0) { return message(time, {0x80 + channel, key, 0}); }
  MidiTrack& note(int time, int length, int key, int velocity = 100, int channel = 0) {
    return on(time, key, velocity, channel).off(time + length, key, channel);
  }
  MidiTrack& control(int time, int number, int value, int channel = 0) {
    return message(time, {0xB0 + channel, number, value});
  }
  MidiTrack& program(int time, int number, int channel = 0) { return message(time, {0xC0 + channel, number}); }
  /// From -8192 to 8191.
  MidiTrack& bend(int time, int value, int channel = 0) {
    return message(time, {0xE0 + channel, (value + 8192) & 127, (value + 8192) >> 7});
  }
  MidiTrack& meta(int time, int type, std::string_view data) {
    Bytes bytes;
    BigWriter(bytes).u8(0xFF).u8(type).u8(std::ssize(data)).text(data);
    return event(time, bytes);
  }
  MidiTrack& marker(int time, std::string_view text) { return meta(time, 6, text); }
  MidiTrack& tempo(int time, int microseconds) {
    Bytes data;
    BigWriter(data).u24(microseconds);
    return meta(time, 0x51, as_text(data));
  }

  Bytes chunk() const {
    auto events = events_;
    std::ranges::stable_sort(events, {}, [](const auto& event) { return event.first; });
    Bytes data;
    int now = 0;
    for (const auto& [time, bytes] : events) {
      for (int shift = 21; shift > 0; shift -= 7) {
        if ((time - now) >> shift != 0) BigWriter(data).u8(0x80 | (time - now) >> shift);
      }
      BigWriter(data).u8((time - now) & 127).bytes(bytes);
      now = time;
    }
    Bytes chunk;
    BigWriter(chunk).text("MTrk").u32(std::ssize(data) + 4).bytes(data).u32(0x00FF2F00);
    return chunk;
  }

 private:
  MidiTrack& message(int time, std::initializer_list<int> numbers) {
    Bytes bytes;
    for (const int number : numbers) BigWriter(bytes).u8(number);
    return event(time, bytes);
  }

  std::vector<std::pair<int, Bytes>> events_;
};

inline Bytes midi_file(const std::vector<MidiTrack>& tracks, int division = ticks_per_quarter, int format = 1) {
  Bytes file;
  BigWriter(file).text("MThd").u32(6).u16(format).u16(std::ssize(tracks)).u16(division);
  for (const MidiTrack& track : tracks) BigWriter(file).bytes(track.chunk());
  return file;
}

}  // namespace reprise::test
