// The instruction table, and decoding by it. The driver, the look-ahead, the text form and the manual all read it.
#pragma once

#include "akao/dialect.h"
#include "reprise/result.hpp"

namespace reprise::akao {

enum class Op : std::uint8_t {
  undefined,
  note,
  tie,
  rest,
  ignored,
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
  back,
  pause,
  effect,
  // Time.
  next_length,
  fixed_length,
  legato,
  legato_off,
  full_length,
  full_length_off,
  whole,
  whole_off,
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
  // Sound.
  instrument,
  instrument_loop,
  drums,
  drums_off,
  key_split,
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
  // LFOs; the opcode's `unit` says which.
  lfo,
  lfo_depth,
  lfo_depth_slide,
  lfo_rate_slide,
  lfo_off,
  // Voice effects; again `unit` says which.
  effect_on,
  effect_off,
  effect_pulse,
  effect_toggle,
  effects_off,
  noise_clock,
  reverb_send,
  pitch_chain,
  volume_chain,
  // Voices.
  overlay,
  overlay_off,
  balance,
  balance_slide,
  alternate,
  alternate_off,
  reserve,
  priority,
  // The whole song.
  tempo,
  tempo_slide,
  reverb_depth,
  reverb_depth_slide,
  time_signature,
  bar,
};

enum LfoUnit : std::uint8_t { vibrato, tremolo, pan_lfo, lfo_count };
enum EffectUnit : std::uint8_t { reverb, noise, modulation, effect_count };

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
  std::string_view name;

  constexpr bool is_offset() const { return kind >= OperandKind::code; }
  constexpr int size() const {
    return kind == OperandKind::none ? 0 : is_offset() || kind == OperandKind::u16 || kind == OperandKind::s16 ? 2 : 1;
  }
};

constexpr int max_operands = 3;
constexpr int no_code = -1;

struct Opcode {
  int plain;              // its byte where it has no prefix
  int prefixed;           // its second byte in dialects that have a prefix
  std::uint8_t dialects;  // a bit for each DialectId
  Op op;
  std::string_view name;
  std::array<Operand, max_operands> operands;
  std::string_view summary;
  std::uint8_t unit = 0;  // an LfoUnit, an EffectUnit, or 1 for "on"

  constexpr bool exists_in(const Dialect& dialect) const {
    return ((dialects >> static_cast<int>(dialect.id)) & 1) != 0;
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

  int next() const { return offset + size; }
  bool is_event() const { return op == Op::note || op == Op::tie || op == Op::rest; }
};

/// An instruction that does not lie wholly in `song` is undefined and has size 0.
Instruction decode(const Dialect& dialect, ByteView song, int offset);

/// Where the offset in the field at `field` counts from.
constexpr int offset_base(const Dialect& dialect, int field, OperandKind kind = OperandKind::code) {
  return dialect.layout == Layout::late && kind != OperandKind::effect ? field : field + 2;
}

}  // namespace reprise::akao
