#include "akao/opcodes.h"

#include "base/reader.h"

namespace reprise::akao {
namespace {

constexpr InstructionSets only(InstructionSet set) { return InstructionSets{1} << static_cast<int>(set); }

constexpr InstructionSets all = ~InstructionSets{0};
constexpr InstructionSets ff7 = only(InstructionSet::ff7);
constexpr InstructionSets saga = only(InstructionSet::saga);
constexpr InstructionSets middle = only(InstructionSet::pe);
constexpr InstructionSets ff8 = only(InstructionSet::ff8);
constexpr InstructionSets lom = only(InstructionSet::lom);
constexpr InstructionSets newest = lom | only(InstructionSet::ff9);
constexpr InstructionSets early = ff7 | saga;
constexpr InstructionSets late = ff8 | newest;

constexpr Operand byte(Role role) { return {OperandKind::u8, role}; }
constexpr Operand signed_byte(Role role) { return {OperandKind::s8, role}; }
constexpr Operand ticks{OperandKind::count, Role::ticks};
constexpr Operand pass{OperandKind::count, Role::pass};
constexpr Operand rate{OperandKind::count, Role::rate};
constexpr Operand target{OperandKind::code, Role::target};
constexpr Operand tempo{OperandKind::u16, Role::tempo};
constexpr Operand depth_word{OperandKind::s16, Role::depth};
constexpr Operand level = byte(Role::level);
constexpr Operand depth = byte(Role::depth);
constexpr Operand wave = byte(Role::wave);
constexpr Operand number = byte(Role::number);
constexpr Operand steps = signed_byte(Role::semitones);
constexpr int none = no_code;

// clang-format off
constexpr auto table = std::to_array<Opcode>({
  {0xA0, none, all, Op::end, "end", {}, "Ends the track"},
  {0xA1, none, all, Op::instrument, "instrument", {number}, "Loads an instrument and its envelope"},
  {0xA2, none, all, Op::next_length, "next_length", {byte(Role::ticks)}, "Overrides the length of the next event"},
  {0xA3, none, all, Op::master, "master", {level}, "Sets the track's master volume"},
  {0xA4, none, all, Op::bend, "bend", {ticks, steps}, "Bends the next note or tie"},
  {0xA5, none, all, Op::octave, "octave", {number}, "Sets the octave; also written `o5`"},
  {0xA6, none, all, Op::octave_up, "octave_up", {}, "Also written `>`"},
  {0xA7, none, all, Op::octave_down, "octave_down", {}, "Also written `<`"},
  {0xA8, none, all, Op::volume, "volume", {level}, "Sets the volume, 0 to 127"},
  {0xA9, none, all, Op::volume_slide, "volume_slide", {ticks, level}, "Slides the volume"},
  {0xAA, none, all, Op::pan, "pan", {byte(Role::position)}, "0 is left, 64 centre, 127 right"},
  {0xAB, none, all, Op::pan_slide, "pan_slide", {ticks, byte(Role::position)}, "Slides the pan"},
  {0xAC, none, all, Op::noise_clock, "noise_clock", {byte(Role::clock)}, "Sets the noise pitch; from 64 up it adds"},
  {0xAD, none, all, Op::attack, "attack", {byte(Role::rate)}, "Attack rate, 0 (fastest) to 127"},
  {0xAE, none, all, Op::decay, "decay", {byte(Role::rate)}, "Decay rate, 0 to 15"},
  {0xAF, none, all, Op::sustain_level, "sustain_level", {level}, "Where the decay ends, 0 to 15"},
  {0xB0, none, all, Op::decay_sustain, "decay_sustain", {byte(Role::rate), level}, "Decay rate and sustain level"},
  {0xB1, none, all, Op::sustain_rate, "sustain_rate", {byte(Role::rate)}, "Sustain rate, 0 to 127 (held)"},
  {0xB2, none, all, Op::release, "release", {byte(Role::rate)}, "Release rate, 0 to 31"},
  {0xB3, none, all, Op::envelope_reset, "envelope_reset", {}, "Back to the instrument's envelope"},
  {0xB4, none, all, Op::vibrato, "vibrato", {byte(Role::delay), rate, wave}, "Starts vibrato; the rate counts interrupts"},
  {0xB5, none, all, Op::vibrato_depth, "vibrato_depth", {depth}, "Up to a semitone; from 128 up, to an octave"},
  {0xB6, none, all, Op::vibrato_off, "vibrato_off", {}, "Stops vibrato"},
  {0xB7, none, all, Op::attack_mode, "attack_mode", {byte(Role::mode)}, "5 is exponential, else linear"},
  {0xB8, none, all, Op::tremolo, "tremolo", {byte(Role::delay), rate, wave}, "Starts tremolo"},
  {0xB9, none, all, Op::tremolo_depth, "tremolo_depth", {depth}, "Sets the tremolo depth"},
  {0xBA, none, all, Op::tremolo_off, "tremolo_off", {}, "Stops tremolo"},
  {0xBB, none, all, Op::sustain_mode, "sustain_mode", {byte(Role::mode)}, "Linear up 1, down 3; exponential up 5, down 7"},
  {0xBC, none, all, Op::autopan, "autopan", {rate, wave}, "Starts the pan LFO"},
  {0xBD, none, all, Op::autopan_depth, "autopan_depth", {depth}, "Sets the pan LFO's depth"},
  {0xBE, none, all, Op::autopan_off, "autopan_off", {}, "Stops the pan LFO"},
  {0xBF, none, all, Op::release_mode, "release_mode", {byte(Role::mode)}, "7 is exponential, else linear"},
  {0xC0, none, all, Op::transpose, "transpose", {steps}, "Transposes later notes"},
  {0xC1, none, all, Op::transpose_by, "transpose_by", {steps}, "Adds to the transposition"},
  {0xC2, none, all, Op::reverb_on, "reverb_on", {}, "Sends the track to the reverb"},
  {0xC3, none, all, Op::reverb_off, "reverb_off", {}, "Makes the track dry"},
  {0xC4, none, all, Op::noise_on, "noise_on", {}, "Plays noise in place of the sample"},
  {0xC5, none, all, Op::noise_off, "noise_off", {}, "Back to the sample"},
  {0xC6, none, all, Op::fm_on, "fm_on", {}, "Modulates the pitch by the voice below"},
  {0xC7, none, all, Op::fm_off, "fm_off", {}, "Ends pitch modulation"},
  {0xC8, none, all, Op::loop, "loop", {}, "Opens a loop; they nest four deep"},
  {0xC9, none, all, Op::repeat, "repeat", {{{OperandKind::count, Role::times}}}, "Closes a loop that plays so many times"},
  {0xCA, none, all, Op::forever, "forever", {}, "Closes an endless loop"},
  {0xCB, none, all, Op::effects_off, "effects_off", {}, "Stops LFOs, side chains, noise, modulation, reverb and legato"},
  {0xCC, none, all, Op::legato, "legato", {}, "Slurs: after the next note, notes only change the pitch"},
  {0xCD, none, all, Op::legato_off, "legato_off", {}, "Ends the slur with the note before it"},
  {0xCE, none, all, Op::noise_for, "noise_for", {ticks}, "Turns noise on, and flips it later"},
  {0xCF, none, all, Op::noise_toggle, "noise_toggle", {ticks}, "Flips noise later"},
  {0xD0, none, all, Op::full_length, "full_length", {}, "Holds notes to their end (early dialects only)"},
  {0xD1, none, all, Op::full_length_off, "full_length_off", {}, "Keys notes off two ticks early again"},
  {0xD2, none, all, Op::fm_for, "fm_for", {ticks}, "Turns modulation on, and flips it later"},
  {0xD3, none, all, Op::fm_toggle, "fm_toggle", {ticks}, "Flips modulation later"},
  {0xD4, none, all, Op::pitch_chain_on, "pitch_chain_on", {}, "Takes the pitch of the track before"},
  {0xD5, none, all, Op::pitch_chain_off, "pitch_chain_off", {}, "Back to the track's own pitch"},
  {0xD6, none, all, Op::volume_chain_on, "volume_chain_on", {}, "Takes the volume from the pitch of the track before"},
  {0xD7, none, all, Op::volume_chain_off, "volume_chain_off", {}, "Back to the track's own volume"},
  {0xD8, none, all, Op::tune, "tune", {signed_byte(Role::amount)}, "Fine tuning, linear in frequency, an octave each way"},
  {0xD9, none, all, Op::tune_by, "tune_by", {signed_byte(Role::amount)}, "Adds to the fine tuning"},
  {0xDA, none, all, Op::portamento, "portamento", {ticks}, "Slurs, gliding from note to note"},
  {0xDB, none, all, Op::portamento_off, "portamento_off", {}, "Ends the gliding"},
  {0xDC, none, all, Op::fixed_length, "fixed_length", {signed_byte(Role::ticks)}, "All events last the previous length plus this; 0 ends it"},
  {0xDD, none, all, Op::vibrato_depth_slide, "vibrato_depth_slide", {ticks, depth}, "Slides the vibrato depth"},
  {0xDE, none, all, Op::tremolo_depth_slide, "tremolo_depth_slide", {ticks, depth}, "Slides the tremolo depth"},
  {0xDF, none, all, Op::autopan_depth_slide, "autopan_depth_slide", {ticks, depth}, "Slides the pan LFO's depth"},
  {0xE0, none, middle | late, Op::ignored, "finish_loop", {}, "Only for sound effects: defers a stop request"},
  {0xE1, none, newest, Op::random_detune, "random_detune", {depth}, "Detunes each note at random"},
  {0xE2, none, newest, Op::random_detune_off, "random_detune_off", {}, "Ends random detuning"},
  {0xE4, none, newest, Op::vibrato_rate_slide, "vibrato_rate_slide", {ticks, byte(Role::rate)}, "Slides the vibrato rate"},
  {0xE5, none, newest, Op::tremolo_rate_slide, "tremolo_rate_slide", {ticks, byte(Role::rate)}, "Slides the tremolo rate"},
  {0xE6, none, newest, Op::autopan_rate_slide, "autopan_rate_slide", {ticks, byte(Role::rate)}, "Slides the pan LFO's rate"},
  {0xE8, 0x00, all, Op::tempo, "tempo", {tempo}, "Sets the tempo; also written `tempo 120bpm`"},
  {0xE9, 0x01, all, Op::tempo_slide, "tempo_slide", {ticks, tempo}, "Slides the tempo"},
  {0xEA, 0x02, all, Op::reverb_depth, "reverb_depth", {depth_word}, "Sets the song's reverb level, up to 32767"},
  {0xEB, 0x03, all, Op::reverb_depth_slide, "reverb_depth_slide", {ticks, depth_word}, "Slides the reverb level"},
  {0xEC, 0x04, early | middle, Op::drums_on, "drums_on", {{{OperandKind::drums, Role::table}}}, "Notes pick entries of a drum table"},
  {none, 0x04, late, Op::drums_on, "drums_on", {}, "Keys pick entries of the song's drum table"},
  {0xED, 0x05, all, Op::drums_off, "drums_off", {}, "Leaves drum mode"},
  {0xEE, 0x06, all, Op::jump, "jump", {target}, "Jumps"},
  {0xEF, 0x07, all, Op::jump_if, "jump_if", {byte(Role::least), target}, "Jumps if the game's condition is at least this"},
  {0xF0, 0x08, all, Op::jump_on_pass, "jump_on_pass", {pass, target}, "Jumps on that pass of the loop"},
  {0xF1, 0x09, all, Op::break_on_pass, "break_on_pass", {pass, target}, "The same, and leaves the loop"},
  {0xF2, 0x0A, all, Op::instrument_loop, "instrument_loop", {number}, "Loads an instrument without its sample's attack"},
  {0xF3, none, ff7, Op::pause, "pause", {}, "Mutes and halts the song until the game resumes it"},
  {0xF3, none, saga, Op::ignored, "unknown_f3", {}, "Meaning unknown"},
  {0xF4, none, ff7, Op::overlay, "overlay", {byte(Role::first), byte(Role::second)}, "Plays two instruments, with a spare voice"},
  {0xF5, none, ff7, Op::overlay_off, "overlay_off", {}, "Frees that voice"},
  {0xF6, none, ff7, Op::balance, "balance", {byte(Role::share)}, "The second instrument's share, 0 to 127"},
  {0xF7, none, ff7, Op::balance_slide, "balance_slide", {ticks, byte(Role::share)}, "Slides the balance"},
  {0xF8, none, early, Op::alternate, "alternate", {byte(Role::release)}, "Takes turns with a spare voice, so notes ring on"},
  {0xF9, none, early, Op::alternate_off, "alternate_off", {}, "Frees that voice"},
  {0xFC, 0x14, saga | middle, Op::key_split, "key_split", {{{OperandKind::zones, Role::zones}}}, "Chooses the instrument by key"},
  {none, 0x14, late, Op::key_split, "key_split", {number}, "Chooses the instrument by key, from the song's table"},
  {0xFD, 0x15, all, Op::time_signature, "time_signature", {byte(Role::beat_ticks), byte(Role::beats)}, "For the bar counter"},
  {0xFE, 0x16, all, Op::bar, "bar", {{{OperandKind::u16, Role::number}}}, "Sets the bar counter"},
  {none, 0x0B, middle | late, Op::sound_effect, "sound_effect", {{{OperandKind::effect, Role::first}, {OperandKind::effect, Role::second}}}, "Starts one or two effect tracks; 0 is none"},
  {none, 0x0C, middle | ff8, Op::ignored, "unknown_0c", {byte(Role::a), byte(Role::b)}, "The driver skips it"},
  {none, 0x0C, lom, Op::ignored, "unknown_0c", {byte(Role::a)}, "Vagrant Story stores the byte; its use is unknown"},
  {none, 0x0D, middle | ff8, Op::ignored, "unknown_0d", {}, "The driver skips it"},
  {none, 0x0E, middle | ff8, Op::balance, "balance", {byte(Role::share)}, "Left over from overlays; not heard"},
  {none, 0x0F, middle | ff8, Op::balance_slide, "balance_slide", {ticks, byte(Role::share)}, "Left over from overlays; not heard"},
  {none, 0x0E, newest, Op::call, "call", {target}, "Plays a pattern; calls do not nest"},
  {none, 0x0F, newest, Op::pattern_return, "return", {}, "Ends a pattern"},
  {none, 0x10, middle, Op::hold_release, "hold_release", {byte(Role::rate)}, "A release rate that survives instrument changes"},
  {none, 0x11, middle, Op::hold_release_off, "hold_release_off", {}, "Back to the instrument's release rate"},
  {none, 0x10, ff8, Op::ignored, "reserve", {byte(Role::voices)}, "The driver skips it"},
  {none, 0x11, ff8, Op::ignored, "reserve_off", {}, "The driver skips it"},
  {none, 0x10, newest, Op::reserve, "reserve", {byte(Role::voices)}, "Keeps the first voices for priority tracks"},
  {none, 0x11, newest, Op::reserve_off, "reserve_off", {}, "Lets all tracks use all voices"},
  {none, 0x12, middle | late, Op::master_slide, "master_slide", {ticks, level}, "Slides the track's master volume"},
  {none, 0x13, lom, Op::ignored, "no_restrike", {}, "Chrono Cross: stays silent when a suspended song resumes"},
  {none, 0x17, middle | ff8 | lom, Op::reverb_send, "reverb_send", {level}, "Turns reverb on; the level is not modelled"},
  {none, 0x18, middle | ff8 | lom, Op::reverb_send_slide, "reverb_send_slide", {ticks, level}, "Turns reverb on; the level is not modelled"},
  {none, 0x19, late, Op::volume_ramp, "volume_ramp", {byte(Role::from), ticks, byte(Role::to)}, "Slides the volume anew in each note"},
  {none, 0x1A, late, Op::whole_notes, "whole_notes", {}, "Holds notes to their end, as tracks do at first"},
  {none, 0x1B, late, Op::whole_notes_off, "whole_notes_off", {}, "Keys notes off two ticks early"},
  {none, 0x1C, late, Op::ignored, "key_table", {number}, "Picks key offsets that only the game turns on"},
  {none, 0x1D, late, Op::priority_on, "priority_on", {}, "The track gets its voices first"},
  {none, 0x1E, late, Op::priority_off, "priority_off", {}, "The track waits its turn"},
  {none, 0x1F, lom, Op::ignored, "end_if_asked", {}, "Vagrant Story: ends the track if the game has set a flag"},
});
// clang-format on

constexpr std::size_t prefixed_slots = 0x100;
constexpr std::uint8_t no_row = 0xFF;

static_assert(table.size() < no_row);

/// For each instruction set: the row of each plain byte, then of each second byte.
constexpr auto rows = [] {
  std::array<std::array<std::uint8_t, 2 * prefixed_slots>, static_cast<std::size_t>(InstructionSet::count)> found{};
  for (const Dialect& dialect : dialects) {
    auto& slots = found[static_cast<std::size_t>(dialect.instructions)];
    slots.fill(no_row);
    for (std::size_t row = 0; row < table.size(); ++row) {
      const Opcode& opcode = table[row];
      if (!opcode.exists_in(dialect)) continue;
      slots[opcode.has_prefix(dialect) ? prefixed_slots + opcode.prefixed : opcode.plain] =
          static_cast<std::uint8_t>(row);
    }
  }
  return found;
}();

int read_operand(const Dialect& dialect, OperandKind kind, LittleReader& in) {
  const int base = offset_base(dialect, static_cast<int>(in.position()), kind);
  switch (kind) {
    case OperandKind::none: return 0;
    case OperandKind::u8: return in.u8();
    case OperandKind::s8: return in.s8();
    case OperandKind::u16: return in.u16();
    case OperandKind::s16: return in.s16();
    case OperandKind::count: return ((in.u8() - 1) & 0xFF) + 1;
    case OperandKind::effect: {
      const int distance = in.u16();
      return distance == 0 ? 0 : base + distance;
    }
    case OperandKind::code:
    case OperandKind::drums:
    case OperandKind::zones: break;
  }
  return base + in.s16();
}

constexpr Instruction event_at(int offset, int size, int code, int index, int length, int length_byte) {
  const Op op = index < tie_index ? Op::note : index == tie_index ? Op::tie : Op::rest;
  return {.op = op, .offset = offset, .size = size, .code = code, .values = {index, length, length_byte}};
}

}  // namespace

std::span<const Opcode> opcodes() { return table; }

const Opcode* find_opcode(const Dialect& dialect, std::string_view name) {
  const auto found =
      std::ranges::find_if(table, [&](const Opcode& row) { return row.name == name && row.exists_in(dialect); });
  return found == table.end() ? nullptr : &*found;
}

Instruction decode(const Dialect& dialect, ByteView song, int offset) {
  const Instruction outside{.offset = offset, .size = 0};
  if (offset < 0 || offset >= std::ssize(song)) return outside;
  const int first = song[offset];
  if (constexpr int lengths = event_lengths.size(); first < first_command)
    return event_at(offset, 1, first, first / lengths, event_lengths[first % lengths], -1);

  LittleReader in(song, offset + 1);
  Instruction instruction{.offset = offset, .code = first};
  if (dialect.encoding.has_length_bytes && first >= first_long_event && first <= first_long_event + rest_index) {
    const int length = in.u8();
    instruction = event_at(offset, 2, first, first - first_long_event, length == 0 ? event_lengths[0] : length, length);
  } else {
    if (first == dialect.prefix) instruction.code = first << 8 | in.u8();
    const std::size_t slot = first == dialect.prefix ? prefixed_slots + (instruction.code & 0xFF) : first;
    if (const std::uint8_t row = rows[static_cast<std::size_t>(dialect.instructions)][slot]; row != no_row) {
      const Opcode& opcode = table[row];
      instruction.opcode = &opcode;
      instruction.op = opcode.op;
      for (int i = 0; i < max_operands && opcode.operands[i].kind != OperandKind::none; ++i)
        instruction.values[i] = read_operand(dialect, opcode.operands[i].kind, in);
    }
  }
  instruction.size = static_cast<int>(in.position()) - offset;
  return in.ok() ? instruction : outside;
}

}  // namespace reprise::akao
