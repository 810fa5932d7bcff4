#include "audioseq/opcodes.h"

#include "audioseq/opcode_tables.h"
#include "base/writer.h"

namespace reprise::audioseq {
namespace {

constexpr int code_count = 256;

/// Every row, so that an index can be one byte and needs no relocation when the program starts.
constexpr auto rows = [] {
  const auto join = [](const auto&... parts) {
    std::array<Opcode, (std::tuple_size_v<std::remove_cvref_t<decltype(parts)>> + ... + 1)> joined{table::undefined};
    auto* out = joined.data() + 1;
    ((out = std::ranges::copy(parts, out).out), ...);
    return joined;
  };
  return join(table::sequence, table::channel, table::upper, table::flow, table::layer, table::short_notes,
              table::long_notes);
}();
static_assert(rows.size() <= code_count);

constexpr std::size_t channel_row = 1 + table::sequence.size();
constexpr std::size_t upper_row = channel_row + table::channel.size();
constexpr std::size_t flow_row = upper_row + table::upper.size();
constexpr std::size_t layer_row = flow_row + table::flow.size();
constexpr std::size_t short_row = layer_row + table::layer.size();
constexpr std::size_t long_row = short_row + table::short_notes.size();

using Index = std::array<std::uint8_t, code_count>;

using Runs = std::array<std::pair<std::size_t, std::size_t>, 2>;

/// The rows of the sequence level, of a channel, of a layer with short notes and of one with long notes.
constexpr std::array<Runs, 4> runs_by_kind{{{{{1, channel_row}, {upper_row, layer_row}}},
                                            {{{channel_row, layer_row}, {}}},
                                            {{{flow_row, long_row}, {}}},
                                            {{{flow_row, short_row}, {long_row, rows.size()}}}}};

constexpr int kind_of(Level level, NoteForm form) {
  return static_cast<int>(level) + (level == Level::layer ? static_cast<int>(form) : 0);
}

constexpr Index index_of(const Dialect& dialect, const Runs& runs) {
  Index index{};
  for (const auto& [first, end] : runs) {
    for (std::size_t row = first; row < end; ++row) {
      if ((rows[row].dialects & table::only(dialect.id)) == 0) continue;
      for (int code = rows[row].first; code < rows[row].first + rows[row].count; ++code) {
        if (index[code] == 0) index[code] = static_cast<std::uint8_t>(row);
      }
    }
  }
  return index;
}

/// By dialect and kind.
constexpr auto indexes = [] {
  std::array<std::array<Index, runs_by_kind.size()>, dialects.size()> all{};
  for (const Dialect& dialect : dialects) {
    auto& own = all[static_cast<std::size_t>(dialect.id)];
    for (std::size_t kind = 0; kind < own.size(); ++kind) own[kind] = index_of(dialect, runs_by_kind[kind]);
    if (dialect.notes.always_long)
      own[kind_of(Level::layer, NoteForm::short_notes)] = own[kind_of(Level::layer, NoteForm::long_notes)];
  }
  return all;
}();

int width_of(const Instruction& instruction, int index) {
  switch (instruction.kind_of(index)) {
    case Operand::u16:
    case Operand::address:
    case Operand::rel16: return 2;
    case Operand::var: return instruction.wide || instruction[index] >= wide_flag ? 2 : 1;
    default: return 1;
  }
}

int read_operand(BigReader& reader, Operand operand, Instruction& instruction) {
  switch (operand) {
    case Operand::s8: return reader.s8();
    case Operand::u16:
    case Operand::address: return reader.u16();
    case Operand::rel8:
    case Operand::rel16: {
      const int distance = operand == Operand::rel8 ? reader.s8() : reader.s16();
      return static_cast<int>(reader.position()) + distance;
    }
    case Operand::var: {
      const int first = reader.u8();
      instruction.wide = first >= wide_flag;
      return instruction.wide ? (first - wide_flag) << 8 | reader.u8() : first;
    }
    default: return reader.u8();
  }
}

}  // namespace

int Opcode::operand_count() const {
  return static_cast<int>(std::ranges::find(operands, Operand::none) - operands.begin());
}

bool Opcode::continues() const { return op != Op::end && op != Op::jump && op != Op::halt; }

Operand Instruction::kind_of(int index) const {
  if (opcode->operands[index] != Operand::glide_time) return opcode->operands[index];
  return (operands[0] & 0x80) != 0 ? Operand::u8 : Operand::var;
}

int Instruction::address() const { return operands[opcode->operands[1] == Operand::address ? 1 : 0]; }

const Opcode& Grammar::opcode(std::uint8_t code) const {
  return rows[indexes[static_cast<std::size_t>(dialect->id)][kind_of(level, form)][code]];
}

std::vector<const Opcode*> Grammar::lacking() const {
  std::vector<const Opcode*> found;
  for (const auto& [first, end] : runs_by_kind[kind_of(level, form)]) {
    for (std::size_t row = first; row < end; ++row) {
      if ((rows[row].lacking & table::only(dialect->id)) != 0) found.push_back(&rows[row]);
    }
  }
  return found;
}

const Opcode* Grammar::lacking(std::uint8_t code) const {
  for (const Opcode* row : lacking()) {
    if (code >= row->first && code < row->first + row->count) return row;
  }
  return nullptr;
}

std::vector<const Opcode*> Grammar::opcodes() const {
  std::vector<const Opcode*> found;
  for (int code = 0; code < code_count; ++code) {
    const Opcode& row = opcode(static_cast<std::uint8_t>(code));
    if (row.op != Op::undefined && row.first == code) found.push_back(&row);
  }
  return found;
}

const Opcode* Grammar::find(std::string_view name) const {
  for (int code = 0; code < code_count; ++code) {
    const Opcode& row = opcode(static_cast<std::uint8_t>(code));
    if (row.op != Op::undefined && row.name == name) return &row;
  }
  return nullptr;
}

Instruction Grammar::decode(ByteView bytes, int offset) const {
  BigReader reader(bytes, offset);
  const std::uint8_t code = reader.u8();
  Instruction instruction{&opcode(code), offset};
  instruction.n = code - instruction.opcode->first;
  for (int i = 0; i < max_operands && instruction.opcode->operands[i] != Operand::none; ++i)
    instruction.operands[i] = read_operand(reader, instruction.kind_of(i), instruction);
  instruction.size = static_cast<int>(reader.position()) - offset;
  return instruction;
}

int encoded_size(const Instruction& instruction) {
  int size = 1;
  for (int i = 0; i < instruction.opcode->operand_count(); ++i) size += width_of(instruction, i);
  return size;
}

void encode(const Instruction& instruction, Bytes& out) {
  BigWriter writer(out);
  writer.u8(instruction.opcode->first + instruction.n);
  for (int i = 0; i < instruction.opcode->operand_count(); ++i) {
    const Operand operand = instruction.kind_of(i);
    const int width = width_of(instruction, i);
    int value = instruction[i];
    if (operand == Operand::rel8 || operand == Operand::rel16) value -= instruction.offset + encoded_size(instruction);
    if (operand == Operand::var && width == 2) value |= wide_flag << 8;
    writer.number(value, width);
  }
}

}  // namespace reprise::audioseq
