#include "audioseq/text/layout.h"

#include <set>

#include "audioseq/text/spelling.h"
#include "base/reader.h"

namespace reprise::audioseq {
namespace {

using Kind = Data::Kind;

constexpr int most_entries = 128;  // V is signed
constexpr int note_table_size = 16;

bool uses_table(Op op) {
  return op == Op::table_call || op == Op::table_jump || op == Op::start_table_layer || op == Op::follow_table ||
         op == Op::pointer_from_table || op == Op::peek_table;
}

/// One round: the data that a flow points to, and the code that its tables add.
class DataFinder {
 public:
  DataFinder(const Dialect& dialect, ByteView bytes, const Flow& flow)
      : dialect_(&dialect), bytes_(bytes), flow_(&flow), starts_{size()} {
    for (const Reached& reached : flow.code) {
      const Instruction& instruction = reached.instruction;
      starts_.insert(instruction.offset);
      if (instruction.opcode->target != Target::none && instruction.opcode->target != Target::patch)
        starts_.insert(instruction.address());
      if (reached.level == Level::channel && uses_table(instruction.op())) all_uses_.insert(instruction.op());
    }
  }

  std::map<int, Data> run(std::vector<Entry>& entries) && {
    for (const Reached& reached : flow_->code) visit(reached);
    entries = std::move(entries_);
    return std::move(data_);
  }

 private:
  int size() const { return static_cast<int>(bytes_.size()); }

  bool add(int offset, Kind kind, int most) {
    return offset >= 0 && offset < size() && data_.try_emplace(offset, Data{kind, most}).second;
  }

  void visit(const Reached& reached) {
    const Instruction& instruction = reached.instruction;
    const int target = instruction.address();
    const bool is_address = loads_address(*dialect_, bytes_, instruction);
    switch (instruction.opcode->target) {
      case Target::envelope: add(target, Kind::envelope, size()); break;
      case Target::filter: add(target, Kind::filter, 2 * rsp::tap_count); break;
      case Target::note_table: add(target, Kind::bytes, note_table_size); break;
      case Target::parameters: add(target, Kind::bytes, max_operands); break;
      case Target::bytes: add(target, Kind::bytes, most_entries); break;
      case Target::words: add(target, is_address ? Kind::addresses : Kind::words, 2 * most_entries); break;
      case Target::buffer: add(target, Kind::buffer, size()); break;
      case Target::code_table: add_table(target, std::array{Op::table_call}, reached); break;
      case Target::table: add_table(target, uses_after(instruction), reached); break;
      default:
        if (instruction.op() == Op::load_pointer && next_after(instruction).op() == Op::table_from_pointer)
          add_table(instruction[0], uses_after(next_after(instruction)), reached);
    }
  }

  Instruction next_after(const Instruction& instruction) const {
    return Grammar{dialect_, Level::channel}.decode(bytes_, instruction.end());
  }

  /// What is done with T from here: any lookups of further tables, then the use of the last.
  std::vector<Op> uses_after(Instruction instruction) const {
    constexpr int patience = 64;
    std::vector<Op> uses;
    for (int step = 0; step < patience && instruction.opcode->continues() && instruction.end() < size(); ++step) {
      instruction = next_after(instruction);
      if (instruction.op() == Op::table) break;
      if (!uses_table(instruction.op())) continue;
      uses.push_back(instruction.op());
      if (instruction.op() != Op::follow_table) return uses;
    }
    // It is used somewhere else. That still tells its type, if the song has only one.
    if (all_uses_.size() == 1 && uses.empty()) uses.push_back(*all_uses_.begin());
    return uses;
  }

  void add_table(int table, std::span<const Op> uses, const Reached& from) {
    if (uses.empty() || uses.front() == Op::peek_table) return void(add(table, Kind::bytes, most_entries));
    if (uses.front() == Op::pointer_from_table) return void(add(table, Kind::words, 2 * most_entries));
    if (!add(table, Kind::addresses, 0)) return;
    const std::vector<int> targets = read_addresses(table);
    data_[table].size = 2 * static_cast<int>(targets.size());
    starts_.insert(targets.begin(), targets.end());
    for (const int target : targets) {
      if (uses.front() == Op::follow_table) {
        add_table(target, uses.subspan(1), from);
      } else {
        entries_.push_back({target, uses.front() == Op::start_table_layer ? Level::layer : from.level, from.form});
      }
    }
  }

  /// A table stores no size. It ends where something else begins, or at an entry that cannot be one.
  std::vector<int> read_addresses(int table) const {
    std::vector<int> targets;
    int end = std::min(*starts_.upper_bound(table), table + 2 * most_entries);
    for (int at = table; at + 2 <= end; at += 2) {
      const int target = BigReader(bytes_, at).u16();
      if (target == 0 || target >= size() || (target >= table && target < at + 2)) break;
      if (target > table) end = std::min(end, target);
      targets.push_back(target);
    }
    return targets;
  }

  const Dialect* dialect_;
  ByteView bytes_;
  const Flow* flow_;
  std::set<int> starts_;
  std::set<Op> all_uses_;
  std::map<int, Data> data_;
  std::vector<Entry> entries_;
};

}  // namespace

bool loads_address(const Dialect& dialect, ByteView bytes, const Instruction& instruction) {
  if (instruction.op() != Op::load_pointer && instruction.op() != Op::peek_pointer) return false;
  const Op next = Grammar{&dialect, Level::channel}.decode(bytes, instruction.end()).op();
  return next == Op::table_from_pointer || next == Op::poke_pointer;
}

Layout find_layout(const Dialect& dialect, ByteView bytes) {
  constexpr int most_rounds = 6;  // of tables in code that only a table reaches
  std::vector<Entry> entries;
  for (int round = 1;; ++round) {
    const std::size_t known = entries.size();
    Flow flow = follow_flow(dialect, bytes, entries);
    std::map<int, Data> data = DataFinder(dialect, bytes, flow).run(entries);
    if (entries.size() == known || round == most_rounds) return {std::move(flow.code), std::move(data)};
  }
}

}  // namespace reprise::audioseq
