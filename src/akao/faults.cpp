#include "akao/faults.h"

namespace reprise::akao {

Finding finding_of(const Sequencer& sequencer, int track, Fault fault, int offset) {
  const auto make = [&](Severity severity, const char* code, std::string message) {
    return Finding{severity, code, std::move(message), sequencer.owner_of(track), std::max(sequencer.tick(), 0),
                   offset};
  };
  switch (fault) {
    case Fault::undefined_opcode:
      return make(
          Severity::error, "undefined-opcode",
          fmt::format(
              "opcode {:02X} is undefined in {} and ends the track; if the song is from another game, give --dialect",
              sequencer.song().at(offset).code, sequencer.dialect().name));
    case Fault::left_the_song:
      return make(Severity::error, "runs-off-end",
                  "after this the track runs outside the song; it needs an `end`, or a `jump` to within the song");
    case Fault::spins:
      return make(Severity::error, "spins", "the track loops without a note or rest, which would hang the game");
    case Fault::loops_too_deep:
      return make(Severity::error, "stack-overflow",
                  "loops nest more than four deep, so this one overwrites the outermost");
    case Fault::no_spare_voice:
      return make(Severity::warning, "no-spare-voice",
                  "no voice is left for an overlay or alternate; use fewer tracks");
    case Fault::voice_stolen:
      return make(Severity::warning, "voice-stolen", "all voices are busy, so this note cuts off another track's");
    case Fault::note_dropped: break;
  }
  return make(Severity::warning, "note-dropped", "all voices are at full level, so this note is dropped");
}

}  // namespace reprise::akao
