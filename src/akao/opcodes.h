// The instruction table, and decoding by it. The driver, the look-ahead, the text form and the manual all read it.
#pragma once

#include "akao/dialect.h"
#include "reprise/result.hpp"

namespace reprise::akao {

/// Each has its name in the text form, but for `pattern_return`, which is `return`.
enum class Op : std::uint8_t {
  undefined,
  note,
  tie,
  rest,
  ignored,  // any that the driver skips
  // Flow.
  end,
  loop,
  repeat,
  forever,
  jump,
  jump_if,
  jump_on_pass,
  break_on_pass,
  call,
  pattern_return,
  pause,
  sound_effect,
  // Time.
  next_length,
  fixed_length,
  legato,
  legato_off,
  full_length,
  full_length_off,
  whole_notes,
  whole_notes_off,
  // Pitch.
  octave,
  octave_up,
  octave_down,
  transpose,
  transpose_by,
  tune,
  tune_by,
  bend,
  portamento,
  portamento_off,
  random_detune,
  random_detune_off,
  // Level.
  master,
  master_slide,
  volume,
  volume_slide,
  volume_ramp,
  pan,
  pan_slide,
  // Instruments.
  instrument,
  instrument_loop,
  drums_on,
  drums_off,
  key_split,
  // Envelopes.
  attack,
  decay,
  sustain_level,
  decay_sustain,
  sustain_rate,
  release,
  attack_mode,
  sustain_mode,
  release_mode,
  envelope_reset,
  hold_release,
  hold_release_off,
  // LFOs.
  vibrato,
  vibrato_depth,
  vibrato_depth_slide,
  vibrato_rate_slide,
  vibrato_off,
  tremolo,
  tremolo_depth,
  tremolo_depth_slide,
  tremolo_rate_slide,
  tremolo_off,
  autopan,
  autopan_depth,
  autopan_depth_slide,
  autopan_rate_slide,
  autopan_off,
  // Effects.
  reverb_on,
  reverb_off,
  reverb_send,
  reverb_send_slide,
  noise_on,
  noise_off,
  noise_for,
  noise_toggle,
  noise_clock,
  fm_on,
  fm_off,
  fm_for,
  fm_toggle,
  pitch_chain_on,
  pitch_chain_off,
  volume_chain_on,
  volume_chain_off,
  effects_off,
  // Voices.
  overlay,
  overlay_off,
  balance,
  balance_slide,
  alternate,
  alternate_off,
  reserve,
  reserve_off,
  priority_on,
  priority_off,
  // The whole song.
  tempo,
  tempo_slide,
  reverb_depth,
  reverb_depth_slide,
  time_signature,
  bar,
};

// clang-format off
/// What an operand is to its instruction.
enum class Role : std::uint8_t {
  none, a, amount, b, beat_ticks, beats, clock, delay, depth, first, from, least, level, mode, number, pass, position,
  rate, release, second, semitones, share, table, target, tempo, ticks, times, to, voices, wave, zones,
};

inline constexpr auto role_names = std::to_array<std::string_view>({
  "", "a", "amount", "b", "beat_ticks", "beats", "clock", "delay", "depth", "first", "from", "least", "level", "mode",
  "number", "pass", "position", "rate", "release", "second", "semitones", "share", "table", "target", "tempo",
  "ticks", "times", "to", "voices", "wave", "zones",
});
// clang-format on
static_assert(role_names[static_cast<std::size_t>(Role::zones)] == "zones");

enum class OperandKind : std::uint8_t {
  none,
  u8,
  s8,
  u16,
  s16,
  count,   // a byte in which 0 means 256
  code,    // a signed offset to instructions
  drums,   // to a drum table
  zones,   // to a list of key zones
  effect,  // an unsigned offset to instructions, always from after the field; 0 is none
};

struct Operand {
  OperandKind kind = OperandKind::none;
  Role role = Role::none;
  std::string_view name = role_names[static_cast<std::size_t>(role)];

  constexpr bool is_offset() const { return kind >= OperandKind::code; }
  constexpr int size() const {
    return kind == OperandKind::none ? 0 : is_offset() || kind == OperandKind::u16 || kind == OperandKind::s16 ? 2 : 1;
  }
};

constexpr int max_operands = 3;
constexpr int no_code = -1;

/// A bit for each InstructionSet.
using InstructionSets = std::uint32_t;

struct Opcode {
  int plain;     // its byte where it has no prefix
  int prefixed;  // its second byte in dialects that have a prefix
  InstructionSets sets;
  Op op;
  std::string_view name;
  std::array<Operand, max_operands> operands;
  std::string_view summary;

  constexpr bool exists_in(const Dialect& dialect) const {
    return ((sets >> static_cast<int>(dialect.instructions)) & 1) != 0;
  }
  constexpr bool has_prefix(const Dialect& dialect) const { return dialect.prefix != 0 && prefixed != no_code; }
};

/// Every opcode but notes, ties and rests.
std::span<const Opcode> opcodes();
/// Null if the dialect has no such instruction.
const Opcode* find_opcode(const Dialect& dialect, std::string_view name);

constexpr int semitones = 12;
constexpr int tie_index = 12;
constexpr int rest_index = 13;
/// An event's byte is 11 times its index plus the place of its length in this table.
constexpr std::array<int, 11> event_lengths{192, 96, 48, 24, 12, 6, 3, 32, 16, 8, 4};
constexpr int first_false_rest = 0x9A;
constexpr int first_command = 0xA0;
/// In late dialects, this plus an index is an event whose length follows in a byte.
constexpr int first_long_event = 0xF0;

struct Instruction {
  const Opcode* opcode = nullptr;  // null for events and undefined bytes
  Op op = Op::undefined;
  int offset = 0;
  int size = 1;
  int code = 0;  // with its prefix, if any, in the high byte
  /// Offsets are resolved to positions in the song. An event has its index, its length and its length byte or -1.
  std::array<int, max_operands> values{};

  /// The operand that has that role, as in `instruction[Role::ticks]`. It must not be an event.
  int operator[](Role role) const {
    for (int i = 0; i < max_operands; ++i) {
      if (opcode->operands[i].role == role) return values[i];
    }
    return 0;
  }
  int next() const { return offset + size; }
  bool is_event() const { return op == Op::note || op == Op::tie || op == Op::rest; }
};

/// An instruction that does not lie wholly in `song` is undefined and has size 0.
Instruction decode(const Dialect& dialect, ByteView song, int offset);

/// Where the offset in the field at `field` counts from.
constexpr int offset_base(const Dialect& dialect, int field, OperandKind kind = OperandKind::code) {
  return field + (kind == OperandKind::effect ? 2 : dialect.encoding.offset_origin);
}

}  // namespace reprise::akao
