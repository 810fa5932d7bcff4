#include "audioseq/faults.h"

namespace reprise::audioseq {
namespace {

std::string script_name(Place place) {
  if (place.level() == Level::layer) return fmt::format("layer {}", place.layer);
  return place.level() == Level::channel ? "the channel" : "the sequence";
}

}  // namespace

std::string describe_lacking(const Dialect& dialect, const Opcode& opcode) {
  return fmt::format("{} has no `{}` here, so the game misreads it; leave it out", dialect.name, opcode.name);
}

std::optional<std::string> describe_idle(const Dialect& dialect, const Opcode& opcode) {
  // Songs set these as a matter of course, and lose nothing by them.
  constexpr std::array harmless{Op::long_notes, Op::mute_flags, Op::mute_scale};
  if (!opcode.is_idle_in(dialect) || std::ranges::find(harmless, opcode.op) != harmless.end()) return std::nullopt;
  return fmt::format("{} reads `{}` but does nothing with it", dialect.name, opcode.name);
}

Finding finding_of(const Sequencer& sequencer, Place place, Fault fault, int offset) {
  const std::optional<int> track = place.channel >= 0 ? std::optional(place.channel) : std::nullopt;
  const auto error = [&](const char* code, std::string message) {
    return Finding{Severity::error, code, std::move(message), track, std::max(sequencer.tick(), 0), offset};
  };
  const auto warning = [&](const char* code, std::string message) {
    Finding finding = error(code, std::move(message));
    finding.severity = Severity::warning;
    return finding;
  };
  const std::string who = script_name(place);
  switch (fault) {
    case Fault::left_the_song:
      return error("runs-off-end", who + " runs outside the song and is stopped here; it needs an `end` or a `jump`");
    case Fault::stack_overflow:
      return error("stack-overflow", who + " nests calls and loops more than four deep and is stopped here");
    case Fault::stack_underflow:
      return error("stack-overflow", who + " breaks out of a loop that is not open and is stopped here");
    case Fault::spins: return error("spins", who + " loops without waiting, which would hang the game");
    case Fault::glide_divides_by_zero:
      return error("divides-by-zero",
                   "a note under this `portamento` of time 0 divides by zero, which stops the game; give it a time");
    case Fault::gate_divides_by_zero:
      return error("divides-by-zero",
                   "a note under this `randgate` divides by zero, which stops the game; set `randvel` above 0 first");
    case Fault::undefined_opcode: {
      const Dialect& dialect = sequencer.dialect();
      const std::uint8_t code = sequencer.memory()[offset];
      if (const Opcode* lacking = Grammar{&dialect, place.level()}.lacking(code))
        return error("missing-instruction", describe_lacking(dialect, *lacking));
      return error(
          "undefined-opcode",
          fmt::format("opcode {:02X} is undefined in {} and is skipped; if the song is from another game, give "
                      "--dialect",
                      code, dialect.name));
    }
    case Fault::no_layer:
      return warning("no-spare-layer", fmt::format("all {} layers are in use, so this one does not start",
                                                   sequencer.dialect().layer_pool));
    case Fault::tempo_too_high:
      return warning("tempo-over-limit",
                     fmt::format("the tempo is cut to the driver's limit of {} BPM", sequencer.timing().top_bpm()));
    case Fault::no_instrument:
      return warning("missing-instrument", "a note is silent because no instrument, or an empty slot, is selected");
    case Fault::empty_slot:
      return warning("missing-instrument", fmt::format("a note is silent because the font has no sound for {}",
                                                       name_of(sequencer.layer(place).missing)));
    case Fault::pitch_out_of_range:
      return warning("pitch-wraps", "a note is transposed outside pitches 0 to 127 and is silent");
    case Fault::missing_sequence:
      return warning("missing-sequence",
                     "the song loads another sequence, which is not at hand; give --bank the game's ROM");
    case Fault::pitch_capped:
      return warning("pitch-capped",
                     fmt::format("a note is more than {} above its sample and plays flat",
                                 sequencer.dialect().pitch.highest_ratio > 2 ? "two octaves" : "an octave"));
    case Fault::voice_stolen: return warning("voice-stolen", "all voices are busy, so a note is cut off by another");
    case Fault::note_dropped: break;
  }
  return warning("note-dropped", "all voices are busy with notes of no lower priority, so a note is dropped");
}

}  // namespace reprise::audioseq
