// How surveys, traces, checks and the Score watch the driver. Playing needs none.
#pragma once

#include "akao/opcodes.h"
#include "spu/spu.h"

namespace reprise::akao {

enum class Fault : std::uint8_t {
  undefined_opcode,
  left_the_song,
  spins,
  loops_too_deep,
  no_spare_voice,
  voice_stolen,
  note_dropped
};

struct NoteEvent {
  int key;      // with transposition; in drum mode, the key that picked the entry
  int sounded;  // the key that set the pitch
  bool struck;  // false if slurred to the note before
};

class Observer {
 public:
  virtual ~Observer() = default;

  /// Before it takes effect.
  virtual void executing(int /*track*/, const Instruction& /*instruction*/) {}
  /// After a note, tie or rest has taken effect.
  virtual void played(int /*track*/, const Instruction& /*event*/) {}
  virtual void note(int /*track*/, NoteEvent /*note*/) {}
  virtual void keyed_off(int /*track*/) {}
  virtual void fault(int /*track*/, Fault /*fault*/, int /*offset*/) {}
  virtual void wrote(const spu::Write& /*write*/) {}
};

}  // namespace reprise::akao
