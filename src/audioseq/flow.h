// Follows a sequence's jumps and starts without running it.
#pragma once

#include "audioseq/opcodes.h"

namespace reprise::audioseq {

/// Where a script begins.
struct Entry {
  int offset = 0;
  Level level = Level::sequence;
  NoteForm form = NoteForm::long_notes;
};

struct Reached {
  Instruction instruction;
  Level level;
  NoteForm form;  // of a layer; for a channel, of the layers it starts
};

struct Flow {
  /// In the order found. The same bytes can be reached at several levels and in both note forms.
  std::vector<Reached> code;
  int escapes = 0;          // paths that leave the file
  std::vector<int> spaces;  // empty places that the sequence calls, for another to be loaded into
};

/// What can be reached from offset 0 and from `more`. Tables are not followed: see layout.h.
Flow follow_flow(const Dialect& dialect, ByteView bytes, std::span<const Entry> more = {});

}  // namespace reprise::audioseq
