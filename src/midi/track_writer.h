// The bytes of a Standard MIDI File.
#pragma once

#include "base/writer.h"
#include "midi/format.h"
#include "music/score.h"

namespace reprise::midi {

/// Takes events in order of time.
class TrackWriter {
 public:
  void message(Pulse at, int status_byte, int first, int second);
  void meta(Pulse at, Meta type, ByteView data);
  /// `data` is what follows the F0.
  void system_exclusive(Pulse at, ByteView data);
  /// Appends the track to a file.
  void finish(Pulse end, Bytes& file);

 private:
  void advance(Pulse at);
  void number(std::uint32_t value);

  Bytes bytes_;
  Pulse now_ = 0;
  int running_status_ = 0;
};

/// Of a format 1 file that counts in pulses.
Bytes file_header(int tracks);

}  // namespace reprise::midi
