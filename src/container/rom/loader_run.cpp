#include "container/rom/loader_run.h"

#include <array>
#include <map>

#include "container/rom/image.h"
#include "container/rom/mips.h"

namespace reprise::rom {
namespace {

/// A word of a structure: the register that points at the structure, and the offset in it.
using Field = std::pair<std::uint32_t, std::uint32_t>;

struct Call {
  std::uint32_t callee;
  std::array<KnownAddress, 3> arguments;
  /// If the first argument is also kept in a field: what the three fields after that one hold.
  std::array<KnownAddress, 3> next_fields;
};

/// Steps through code from top to bottom, taking no branch, and keeps the values that are built in.
class Machine {
 public:
  /// The calls of each routine.
  std::vector<std::vector<Call>> run(ByteView code) && {
    std::vector<std::vector<Call>> routines(1);
    for (std::size_t at = 0; fits(code, at, MipsInstruction::size); at += MipsInstruction::size) {
      const MipsInstruction instruction(code, at);
      const bool calls = instruction.operation() == MipsInstruction::jal;
      if (!calls && !instruction.is_return()) {
        execute(instruction);
        continue;
      }
      at += MipsInstruction::size;  // the instruction after a jump runs before it
      execute({code, at});
      if (calls) {
        routines.back().push_back(call(instruction.word));
      } else {
        *this = {};
        if (!routines.back().empty()) routines.emplace_back();
      }
    }
    return routines;
  }

 private:
  KnownAddress value_of(std::uint32_t number) const { return number == 0 ? 0 : registers_[number]; }

  KnownAddress value_at(const Field& field) const {
    const auto found = fields_.find(field);
    return found == fields_.end() ? std::nullopt : found->second;
  }

  KnownAddress result_of(const MipsInstruction& instruction) const {
    const KnownAddress source = value_of(instruction.source());
    if (const std::optional<std::uint32_t> moved = instruction.moved_register()) return value_of(*moved);
    switch (instruction.operation()) {
      case MipsInstruction::lui: return instruction.word << 16;
      case MipsInstruction::addiu: return source ? KnownAddress(*source + instruction.immediate()) : std::nullopt;
      case MipsInstruction::ori: return source ? KnownAddress(*source | instruction.immediate()) : std::nullopt;
      case MipsInstruction::lw: return value_at({instruction.source(), instruction.immediate()});
      default: return std::nullopt;
    }
  }

  void set(std::uint32_t number, KnownAddress value) {
    registers_[number] = value;
    fields_.erase(fields_.lower_bound({number, 0}), fields_.lower_bound({number + 1, 0}));
  }

  void execute(const MipsInstruction& instruction) {
    constexpr std::size_t most_fields = 256;
    if (instruction.operation() == MipsInstruction::sw) {
      if (fields_.size() == most_fields) fields_.clear();
      fields_[{instruction.source(), instruction.immediate()}] = value_of(instruction.target());
    } else if (const std::uint32_t destination = instruction.destination(); destination != 0) {
      set(destination, result_of(instruction));
    }
  }

  std::array<KnownAddress, 3> fields_after(std::uint32_t value) const {
    for (const auto& [field, held] : fields_) {
      if (held != value) continue;
      const auto [structure, offset] = field;
      return {value_at({structure, offset + 4}), value_at({structure, offset + 8}), value_at({structure, offset + 12})};
    }
    return {};
  }

  Call call(std::uint32_t callee) {
    constexpr std::uint32_t a0 = 4;
    constexpr std::uint32_t first_saved =
        16;  // a callee may change the registers below these, and $t8 and $t9 after them
    constexpr std::uint32_t last_saved = 23;
    Call call{callee, {value_of(a0), value_of(a0 + 1), value_of(a0 + 2)}};
    if (call.arguments[0]) call.next_fields = fields_after(*call.arguments[0]);
    for (std::uint32_t number = 1; number <= last_saved + 2; ++number) {
      if (number < first_saved || number > last_saved) set(number, std::nullopt);
    }
    return call;
  }

  std::array<KnownAddress, MipsInstruction::register_count> registers_;
  std::map<Field, KnownAddress> fields_;
};

bool is_in_memory(KnownAddress address) { return address >= memory_start; }
bool is_in_cartridge(KnownAddress address) { return address >= program_start && address < largest_cartridge; }

/// Zelda keeps the addresses of the sequence table, the font table, the sample table and the map side by side, and then
/// calls one routine with each of the first three, the place of its file, and 0.
std::optional<LoaderRun> as_zelda_loader(std::span<const Call, 3> calls) {
  const std::array<KnownAddress, 3>& others = calls[0].next_fields;
  const auto sets_up_table = [&](const Call& call) {
    const auto [table, base, zero] = call.arguments;
    return call.callee == calls[0].callee && is_in_memory(table) && (!base || is_in_cartridge(base)) && zero == 0U;
  };
  if (!std::ranges::all_of(calls, sets_up_table) || !std::ranges::all_of(others, is_in_memory)) return std::nullopt;
  if (calls[1].arguments[0] != others[0] || calls[2].arguments[0] != others[1]) return std::nullopt;
  const auto table_of = [](const Call& call) { return LoadedTable{call.arguments[0], call.arguments[1]}; };
  return LoaderRun{table_of(calls[0]), table_of(calls[1]), table_of(calls[2]), others[2]};
}

/// Super Mario 64 copies from the cartridge seven times. For the sequences, the fonts and the samples it takes 16 bytes
/// to learn the length of the list, and then the list; and last the map.
std::optional<LoaderRun> as_mario_loader(std::span<const Call> copies) {
  constexpr std::size_t copy_count = 7;
  constexpr std::uint32_t peek_size = 16;
  if (copies.size() != copy_count) return std::nullopt;
  const auto source = [&](std::size_t copy) { return copies[copy].arguments[0]; };
  const auto size = [&](std::size_t copy) { return copies[copy].arguments[2]; };
  if (size(0) != peek_size || size(2) != peek_size || size(4) != peek_size) return std::nullopt;
  if (!is_in_cartridge(source(0)) || !is_in_cartridge(source(2))) return std::nullopt;
  return LoaderRun{
      .sequences = {source(1)}, .fonts = {source(3)}, .samples = {source(5)}, .map = source(6), .map_bytes = size(6)};
}

}  // namespace

std::vector<LoaderRun> run_zelda_loaders(ByteView code) {
  std::vector<LoaderRun> runs;
  for (const std::vector<Call>& calls : Machine().run(code)) {
    for (std::size_t first = 0; first + 3 <= calls.size(); ++first) {
      if (const auto run = as_zelda_loader(std::span(calls).subspan(first).first<3>())) runs.push_back(*run);
    }
  }
  return runs;
}

std::vector<LoaderRun> run_mario_loaders(ByteView code) {
  std::vector<LoaderRun> runs;
  for (const std::vector<Call>& calls : Machine().run(code)) {
    std::map<std::uint32_t, std::vector<Call>> by_callee;
    for (const Call& call : calls) by_callee[call.callee].push_back(call);
    for (const auto& [callee, copies] : by_callee) {
      if (const std::optional<LoaderRun> run = as_mario_loader(copies)) runs.push_back(*run);
    }
  }
  return runs;
}

}  // namespace reprise::rom
