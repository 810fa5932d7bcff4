// How voices, surveys, traces and the Score follow the scripts.
#pragma once

#include "audioseq/state.h"

namespace reprise::audioseq {

enum class Fault : std::uint8_t {
  // These stop the script.
  left_the_song,
  stack_overflow,
  stack_underflow,
  spins,
  // These stop the game. Here the script goes on.
  glide_divides_by_zero,
  gate_divides_by_zero,
  // The console goes on after these.
  undefined_opcode,
  no_layer,
  tempo_too_high,
  no_instrument,  // none was selected
  empty_slot,
  pitch_out_of_range,
  missing_sequence,
  // Only a Driver has these.
  pitch_capped,
  voice_stolen,
  note_dropped,
};

class Observer {
 public:
  virtual ~Observer() = default;

  /// Before it takes effect.
  virtual void executing(Place /*place*/, const Instruction& /*instruction*/) {}
  virtual void fault(Place /*place*/, Fault /*fault*/, int /*offset*/) {}

  /// A layer has started, or a channel has started or been set up.
  virtual void started(Place /*place*/) {}

  /// Before a voice is looked for. A legato note comes while the key is still down.
  virtual void note_on(Place /*layer*/, const Note& /*note*/) {}
  /// Only if the key was down.
  virtual void key_off(Place /*layer*/) {}
  /// In place of that, if the key was up already.
  virtual void key_off_again(Place /*layer*/) {}
  /// In place of either, when a legato layer's note has run out and the layer is about to read on.
  virtual void legato_goes_on(Place /*layer*/) {}
  /// A channel, or the sequence, gives its private voices back and takes `count` new ones.
  virtual void reserve_voices(Place /*owner*/, int /*count*/) {}
  /// A Driver has finished an update.
  virtual void voices_updated() {}
};

}  // namespace reprise::audioseq
