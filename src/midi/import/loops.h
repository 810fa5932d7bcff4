// The many ways in which MIDI files mark a loop.
#pragma once

#include "midi/import/file.h"
#include "midi/import/import.h"

namespace reprise::midi {

struct LoopMarks {
  std::optional<Pulse> start;
  std::optional<Pulse> end;  // if the loop closes before the file does
};

LoopMarks find_loop(std::span<const FileEvent> events, const ImportOptions& options);

}  // namespace reprise::midi
