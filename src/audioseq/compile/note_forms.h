// Writing a layer's notes in the fewest bytes.
#pragma once

#include <variant>

#include "audioseq/compile/linker.h"

namespace reprise::audioseq {

constexpr int gate_steps = 256;

/// The gate bytes that would do for a note.
struct GateRange {
  int low = 0;
  int high = 0;

  bool empty() const { return low > high; }
  bool has(int gate) const { return low <= gate && gate <= high; }
  auto operator<=>(const GateRange&) const = default;
};

/// Those that keep the key down for just `held` of `length` ticks. Beyond 256 ticks there may be none.
GateRange gates_for(Tick length, Tick held);

struct WrittenNote {
  int pitch = 0;  // as in the opcode
  Tick length = 0;
  int velocity = 0;
  GateRange gates;
};

using LayerItem = std::variant<WrittenNote, Symbol>;
using LayerScript = Looped<LayerItem>;

/// Short notes take their velocity and gate from one-byte commands, if those are in the sequence's two tables.
class NoteWriter {
 public:
  /// Designs the tables for these layers.
  NoteWriter(Linker& linker, std::span<const LayerScript> layers);

  Looped<Symbol> write(const LayerScript& layer, NoteForm form) const;
  /// The sequence's commands that install the tables.
  Phrase install_tables() const;

 private:
  void write_long(std::span<const LayerItem> items, Phrase& out) const;
  void write_short(std::span<const LayerItem> items, std::optional<Tick> default_length, Phrase& out) const;
  int gate_in(GateRange range) const;
  Symbol setting(const Bytes& table, Op by_index, Op by_value, int value) const;

  Linker* linker_;
  Bytes velocities_;
  Bytes gates_;
};

}  // namespace reprise::audioseq
