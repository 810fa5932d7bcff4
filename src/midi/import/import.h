// From a MIDI file to a Score.
#pragma once

#include "base/result.h"
#include "music/score.h"

namespace reprise::midi {

struct ImportOptions {
  std::optional<double> bend_range;  // in place of what the file declares
  bool general_midi = true;          // channel 10, and those that a SysEx or bank names, play drums
  bool seq64 = false;                // its sections and bend range; no pedal and no modulation wheel
  bool fl_studio = false;            // seq64's stand-ins for markers and SysEx
  bool finds_loop = true;
};

struct Import {
  /// It ends on a bar line or at its loop's end, and has no loop unless the file marks one.
  Score score;
  /// As sent, by part's track and controller number; kept only for seq64, which passes many on to the game.
  std::map<int, std::map<int, Curve>> controllers;
  /// As sent, for seq64. Otherwise it is part of every part's volume.
  Curve master_volume{-1};
  std::vector<Finding> repairs;
  Warnings warnings;
};

Result<Import> import_file(ByteView bytes, const ImportOptions& options);

}  // namespace reprise::midi
