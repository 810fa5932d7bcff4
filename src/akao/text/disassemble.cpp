#include "akao/text/disassemble.h"

#include "akao/flow.h"
#include "akao/text/first_pass.h"
#include "akao/text/header.h"
#include "akao/text/mml.h"
#include "akao/text/records.h"
#include "base/bits.h"
#include "base/reader.h"
#include "text/listing.h"

namespace reprise::akao {
namespace {

using text::Statement;

/// By offset, the bar in which an instruction first runs.
std::vector<int> find_bars(const Sequence& sequence) {
  std::vector<int> bars(sequence.bytes().size());
  watch_first_pass(sequence, [&](int /*track*/, Tick tick, const Instruction& instruction) {
    if (int& bar = bars[instruction.offset]; bar == 0) bar = sequence.survey().bars.place_of(tick).bar;
  });
  return bars;
}

bool closes_loop(Op op) { return op == Op::repeat || op == Op::forever; }

/// By offset, the number of loops around an instruction, on the first path that is found to it.
std::vector<int> find_depths(const Song& song) {
  constexpr int unreached = -1;
  constexpr int deepest = 8;
  std::vector<int> depths(song.bytes.size(), unreached);
  std::vector<std::pair<int, int>> pending;
  for (const int track : Bits(song.header.tracks)) pending.emplace_back(song.header.starts[track], 0);
  while (!pending.empty()) {
    auto [offset, depth] = pending.back();
    pending.pop_back();
    const Instruction instruction = song.at(offset);
    if (instruction.op == Op::undefined || depths[offset] != unreached) continue;
    if (closes_loop(instruction.op)) --depth;
    depth = depths[offset] = std::clamp(depth, 0, deepest);
    for (const int target : code_targets(instruction)) {
      const bool starts_afresh = instruction.op == Op::call || instruction.op == Op::sound_effect;
      pending.emplace_back(target, starts_afresh ? 0 : instruction.op == Op::break_on_pass ? depth - 1 : depth);
    }
    if (falls_through(instruction.op))
      pending.emplace_back(instruction.next(), instruction.op == Op::loop ? depth + 1 : depth);
  }
  std::ranges::replace(depths, unreached, 0);
  return depths;
}

class Disassembler {
 public:
  explicit Disassembler(const Sequence& sequence)
      : song_(&sequence.song()),
        dialect_(song_->dialect),
        flow_(follow_flow(*song_)),
        bars_(find_bars(sequence)),
        depths_(find_depths(*song_)),
        listing_(song_->bytes, song_->header.table_end) {}

  /// Code comes first, and tables of no stored length last, as they end where something else begins.
  const text::Listing& run() {
    for (const int track : Bits(song_->header.tracks)) {
      listing_.add_heading(song_->header.starts[track], fmt::format(".track {}", track));
      tracks_.try_emplace(song_->header.starts[track], track);
      entries_.insert(song_->header.starts[track]);
    }
    for (const auto& [offset, instruction] : flow_.instructions) find_targets(instruction);
    for (const auto& [offset, instruction] : flow_.instructions) add_code(instruction);
    for (const auto& [offset, instruction] : flow_.instructions) add_undefined_after(instruction);
    if (song_->header.key_splits != 0) add_slots(song_->header.key_splits);
    for (const int list : zone_lists_) add_zones(list);
    if (song_->header.drums != 0) drum_tables_.insert(song_->header.drums);
    for (const int table : drum_tables_) add_drums(table);
    listing_.keep_aligned(song_->header.size, song_alignment);
    return listing_;
  }

 private:
  void find_targets(const Instruction& instruction) {
    for (int i = 0; instruction.opcode != nullptr && i < max_operands; ++i) {
      const int target = instruction.values[i];
      const Operand& operand = instruction.opcode->operands[i];
      if (!operand.is_offset()) continue;
      entries_.insert(target);
      listing_.name(target, name_for(instruction, operand.kind, target));
      if (operand.kind == OperandKind::drums) drum_tables_.insert(target);
      if (operand.kind == OperandKind::zones) zone_lists_.insert(target);
    }
  }

  std::string name_for(const Instruction& from, OperandKind kind, int target) const {
    if (kind == OperandKind::drums) return "kit";
    if (kind == OperandKind::zones) return "zones";
    if (kind == OperandKind::effect) return "effect";
    if (from.op == Op::call) return "pattern";
    const auto after = tracks_.upper_bound(target);
    const int track = (after == tracks_.begin() ? after : std::prev(after))->second;
    return fmt::format("track{}_{}", track, from.op == Op::jump && target <= from.offset ? "loop" : "branch");
  }

  void add_code(const Instruction& instruction) {
    if (instruction.offset == joined_) return;
    const Statement statement = spell(instruction);
    if (!listing_.add(statement)) return listing_.add_other_reading(statement, "also read as other code");
    if (const std::optional<Instruction> event = overridden_event(instruction)) {
      joined_ = event->offset;
      overridden_length_ = event->values[1];
    }
  }

  Statement spell(const Instruction& instruction) const {
    Statement statement{.offset = instruction.offset,
                        .size = instruction.size,
                        .shape = Statement::Shape::note,
                        .bar = bars_[instruction.offset],
                        .depth = depths_[instruction.offset]};
    if (instruction.is_event()) {
      statement.text = spell_event(instruction);
    } else if (instruction.op == Op::octave) {
      statement.text = fmt::format("o{}", instruction.values[0]);
    } else if (instruction.op == Op::octave_up || instruction.op == Op::octave_down) {
      statement.text = instruction.op == Op::octave_up ? ">" : "<";
    } else if (const std::optional<Instruction> event = overridden_event(instruction)) {
      const auto [index, length, length_byte] = event->values;
      if (length != overridden_length_) statement.text = spell_overridden_length(length) + " ";
      statement.text += spell_in_ticks(index, instruction[Role::ticks]);
      statement.size += event->size;
    } else {
      spell_command(instruction, statement);
    }
    return statement;
  }

  /// The event that makes one word with this `next_length`.
  std::optional<Instruction> overridden_event(const Instruction& instruction) const {
    if (instruction.op != Op::next_length || dialect_->encoding.has_length_bytes ||
        entries_.contains(instruction.next()))
      return std::nullopt;
    const Instruction event = song_->at(instruction.next());
    const bool fits = event.is_event() && event.values[0] <= rest_index;
    return fits ? std::optional(event) : std::nullopt;
  }

  void spell_command(const Instruction& instruction, Statement& statement) const {
    statement.text = instruction.opcode->name;
    statement.shape = Statement::Shape::command;
    if (instruction.op == Op::loop || closes_loop(instruction.op)) statement.shape = Statement::Shape::line;
    statement.ends_block = !falls_through(instruction.op);
    // What closes a passage belongs to its last bar, though it runs in the next.
    if (statement.ends_block || instruction.op == Op::repeat) statement.bar = 0;
    for (int i = 0; i < max_operands; ++i) {
      const Operand& operand = instruction.opcode->operands[i];
      const int value = instruction.values[i];
      if (operand.is_offset() && (operand.kind != OperandKind::effect || value != 0)) {
        statement.text += " @";
        statement.targets.push_back(value);
      } else if (operand.role == Role::tempo) {
        statement.text += fmt::format(" 0x{:04X}", value);
        statement.comment = fmt::format("{:.1f} BPM", value / dialect_->tempo_per_bpm());
      } else if (operand.kind != OperandKind::none) {
        statement.text += fmt::format(" {}", value);
      }
    }
  }

  void add_undefined_after(const Instruction& instruction) {
    const Instruction next = song_->at(instruction.next());
    if (!falls_through(instruction.op) || next.op != Op::undefined) return;
    listing_.add({.offset = next.offset,
                  .size = next.size,
                  .text = ".byte " + text::hex_bytes(slice(song_->bytes, next.offset, next.size)),
                  .comment = "undefined, so the track ends"});
  }

  void keep_table_aligned(int table) {
    for (const int multiple : {2, song_alignment}) listing_.keep_aligned(table, multiple);
  }

  void add_slots(int table) {
    listing_.add_heading(table, ".key_splits");
    keep_table_aligned(table);
    Statement slots{.offset = table, .size = 2 * key_split_slots, .text = ".slots", .ends_block = true};
    if (listing_.room_at(table) < slots.size) return;
    for (int slot = 0; slot < key_split_slots; ++slot) {
      const int word = LittleReader(song_->bytes, table + 2 * slot).u16();
      if (const std::optional<int> list = find_zone_list(*song_, slot); list && *list < song_->header.size) {
        slots.text += " @";
        slots.targets.push_back(*list);
        listing_.name(*list, fmt::format("split{}", slot));
        zone_lists_.insert(*list);
      } else {
        slots.text += word == unused_slot ? " -" : fmt::format(" 0x{:04X}", word);
      }
    }
    slots.text.erase(slots.text.find_last_not_of(" -") + 1);
    listing_.add(std::move(slots));
  }

  /// The bytes from `offset` that no statement has and no table claims.
  int free_at(int offset) const {
    int room = listing_.room_at(offset);
    for (const int table : drum_tables_) room = table >= offset ? std::min(room, table - offset) : room;
    return song_->header.drums >= offset ? std::min(room, song_->header.drums - offset) : room;
  }

  void add_zones(int offset) {
    for (int left = count_zones(*song_, offset); left > 0; --left, offset += KeyZone::size) {
      if (free_at(offset) < KeyZone::size) return;
      listing_.add(
          {offset, KeyZone::size, ".zone " + spell_record(zone_record(), slice(song_->bytes, offset, KeyZone::size))});
    }
    int size = std::min(free_at(offset), KeyZone::size);
    if (const auto next = zone_lists_.upper_bound(offset); next != zone_lists_.end())
      size = std::min(size, *next - offset);
    const ByteView bytes = slice(song_->bytes, offset, size);
    const bool is_usual = std::ranges::equal(bytes, usual_zones_end(*dialect_));
    listing_.add({.offset = offset,
                  .size = size,
                  .text = is_usual ? ".zones_end" : ".zones_end " + text::hex_bytes(bytes),
                  .ends_block = true});
  }

  void add_drums(int table) {
    const bool by_note = dialect_->encoding.drums_ignore_octave();
    const int entry_size = dialect_->drum_entry_size();
    const int count = std::min(listing_.room_at(table) / entry_size, by_note ? semitones : UINT8_MAX + 1);
    if (count > 0 || dialect_->encoding.tables_in_header) listing_.add_heading(table, ".drums");
    if (dialect_->encoding.tables_in_header) keep_table_aligned(table);
    for (int index = 0, start = table; index < count; ++index) {
      const int end = table + (index + 1) * entry_size;
      const ByteView bytes = slice(song_->bytes, end - entry_size, entry_size);
      if (all_zero(bytes) && index + 1 < count) continue;  // the next row fills these in
      const std::string note = by_note ? std::string(spell_note(index)) : spell_key(index);
      listing_.add({.offset = start,
                    .size = end - start,
                    .text = fmt::format(".drum {:<4} {}", note, spell_record(drum_record(*dialect_), bytes)),
                    .ends_block = true});
      start = end;
    }
  }

  const Song* song_;
  const Dialect* dialect_;
  Flow flow_;
  std::vector<int> bars_;
  std::vector<int> depths_;
  text::Listing listing_;
  std::map<int, int> tracks_;  // by their start
  std::set<int> entries_;      // all that something points to
  int joined_ = 0;             // the last event that was spelled with its `next_length`
  int overridden_length_ = first_overridden_length;
  std::set<int> zone_lists_;
  std::set<int, std::greater<>> drum_tables_;  // last first, so that each ends at the next
};

}  // namespace

Disassembly disassemble(const Sequence& sequence, const Tags& tags, const DisassemblyOptions& options) {
  return Disassembler(sequence).run().print(text::preamble(sequence.dialect(), tags) + spell_header(sequence.song()),
                                            options);
}

}  // namespace reprise::akao
