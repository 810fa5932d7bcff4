// The instruction tables: the one place that knows how Audioseq is encoded.
#pragma once

#include <span>
#include <vector>

#include "audioseq/dialect.h"
#include "reprise/result.hpp"

namespace reprise::audioseq {

/// Three kinds of script share a sequence's bytes, each with its own opcodes.
enum class Level : std::uint8_t { sequence, channel, layer };

constexpr std::array<std::string_view, 3> level_names{"sequence", "channel", "layer"};

constexpr std::string_view name_of(Level level) { return level_names[static_cast<std::size_t>(level)]; }

/// A channel chooses how its layers' notes are encoded.
enum class NoteForm : std::uint8_t { short_notes, long_notes };

/// What an instruction does. One name can have different opcodes, and operands, from level to level.
// clang-format off
enum class Op : std::uint8_t {
  undefined, nothing,
  // Control flow, at every level.
  end, wait_one, wait, wait_n, call, jump, if_zero, if_negative, if_not_negative, loop, loop_end, pop, table_call, table_jump,
  // The register V, ports and the sequence's own bytes.
  load, subtract, mask, random, shift, add_channel, read_port, write_port, subtract_port, read_channel_port,
  write_channel_port, peek, poke, poke_by_channel,
  // The pointer P and the table T.
  load_pointer, peek_pointer, poke_pointer, add_pointer, random_pointer, random_pointer_from, table, table_from_pointer,
  pointer_from_table, peek_table, follow_table,
  // Starting and stopping.
  start_channel, stop_channel, test_channel, init_channels, free_channels, mute_channels, start_layer, start_table_layer,
  free_layer, test_layer, halt, skip_tick, preload, load_sequence, run_sequence,
  // Settings of the sequence.
  tempo, tempo_change, master_volume, master_change, master_scale, fade_mode, mute, mute_scale, velocity_table, gate_table,
  transpose_by,
  // Settings of several levels.
  transpose, mute_flags, voice_policy, reserve_voices, return_voices, instrument, envelope, release, pan, bend_fine,
  // Settings of a channel.
  short_notes, long_notes, font, font_instrument, volume, expression, pan_weight, bend, pitch_factor, reverb, reverb_bus,
  sustain, priority, priorities, stereo_effects, vibrato_rate, vibrato_depth, vibrato_rate_ramp, vibrato_depth_ramp,
  vibrato_delay, reset_effects, gain, filter, filter_off, filter_cutoffs, comb, random_velocity, random_gate, sample_start,
  sample_book, parameters, parameters_at,
  // A layer's notes and settings. The notes are named for their long form: d is a length, v a velocity, g a gate.
  note_dvg, note_dv, note_vg, rest, velocity, gate, table_velocity, table_gate, default_length, legato, legato_off, glide,
  glide_off, keep_pan, phase, unfollow,
};
// clang-format on

enum class Operand : std::uint8_t {
  none,
  u8,
  s8,
  u16,
  var,         // one byte below 128, else two that hold 15 bits
  glide_time,  // u8 if bit 7 of the first operand is set, else var
  address,     // from the sequence's first byte
  rel8,        // from the next instruction
  rel16,
};

/// What an instruction's address operand, which is always its last but for a layer's `env`, points at.
enum class Target : std::uint8_t {
  none,
  code,  // of the same level
  channel,
  layer,
  code_table,  // addresses of code of the same level
  table,       // a channel's T, whose type shows only in its use
  bytes,
  words,
  note_table,  // 16 velocities or gates
  envelope,
  filter,      // 8 taps
  parameters,  // 8 bytes
  patch,       // bytes to overwrite, usually inside an instruction
  buffer,      // where another sequence is loaded
};

constexpr int max_operands = 8;
constexpr int max_var = 0x7FFF;
/// A var from here up takes two bytes, and the first has this bit set.
constexpr int wide_flag = 0x80;

/// `mutebhv`, with which the games' sequences and nearly all others begin.
constexpr std::uint8_t usual_opening = 0xD3;

struct Opcode {
  std::uint16_t dialects;  // one bit for each DialectId
  std::uint8_t first;      // its code, or the first of `count` that hold a number n
  std::uint8_t count;
  std::string_view name;  // the community's mnemonic; unique within a dialect, level and note form
  Op op;
  std::array<Operand, max_operands> operands{};
  Target target = Target::none;
  std::uint16_t idle = 0;     // those of `dialects` that read it and do nothing
  std::uint16_t lacking = 0;  // others, whose texts may use it although they do not have it

  bool is_idle_in(const Dialect& dialect) const { return ((idle >> static_cast<int>(dialect.id)) & 1) != 0; }
  int operand_count() const;
  bool is_note() const { return op >= Op::note_dvg && op <= Op::note_vg; }
  /// Whether ticks pass before the next instruction.
  bool waits() const { return is_note() || op == Op::rest || op == Op::wait || op == Op::wait_one || op == Op::wait_n; }
  /// Whether the next instruction can be reached from this one.
  bool continues() const;
};

struct Instruction {
  const Opcode* opcode = nullptr;
  int offset = 0;
  int size = 0;
  int n = 0;                                 // the number in the opcode; for an undefined one, the whole byte
  std::array<int, max_operands> operands{};  // relative addresses are made absolute
  bool wide = false;                         // its var takes two bytes, needed or not

  Op op() const { return opcode->op; }
  int end() const { return offset + size; }
  int operator[](int index) const { return operands[index]; }
  /// Never Operand::glide_time, which is one of two others.
  Operand kind_of(int index) const;
  /// The operand that opcode->target describes.
  int address() const;
};

/// Which opcode table applies.
struct Grammar {
  const Dialect* dialect;
  Level level;
  NoteForm form = NoteForm::long_notes;

  /// Never null. A byte that means nothing is Op::undefined, which drivers skip.
  const Opcode& opcode(std::uint8_t code) const;
  /// In the order of their codes.
  std::vector<const Opcode*> opcodes() const;
  const Opcode* find(std::string_view name) const;
  /// Instructions of related drivers that this one does not have, though its texts still assemble with them.
  std::vector<const Opcode*> lacking() const;
  /// The one of those that has this code, or null.
  const Opcode* lacking(std::uint8_t code) const;

  /// Bytes past the end read as 0, so compare the result's end() with the size.
  Instruction decode(ByteView bytes, int offset) const;
};

/// Appends the instruction as if it stood at its `offset`. Operands are cut to their width.
void encode(const Instruction& instruction, Bytes& out);
int encoded_size(const Instruction& instruction);

}  // namespace reprise::audioseq
