#include "audioseq/layout.h"

#include "audioseq/register_uses.h"
#include "base/reader.h"
#include "rsp/effects.h"

namespace reprise::audioseq {
namespace {

using Kind = Data::Kind;

constexpr int most_entries = 128;  // V is signed
/// A longer table of addresses is reached in parts, through a T that the script computes.
constexpr int most_addresses = 1024;
constexpr int note_table_size = 16;
constexpr int most_depth = 8;  // of tables of tables

/// What an address points at.
struct Pointee {
  Target target;
  const Reached* user;  // the instruction that takes it as such an address
};

/// One round: the data that a flow points to, and the code that its tables add.
class DataFinder {
 public:
  DataFinder(ByteView bytes, Layout& layout) : bytes_(bytes), layout_(&layout), uses_(layout), starts_{size()} {
    for (const Reached& reached : layout.code) {
      const Instruction& instruction = reached.instruction;
      const Target target = instruction.opcode->target;
      starts_.insert(instruction.offset);
      if (target != Target::none && target != Target::patch) starts_.insert(instruction.address());
      if (const int index = address_index(instruction); index >= 0)
        operands_.try_emplace(instruction.offset + 1 + index, &reached);
    }
  }

  std::vector<Entry> run() && {
    for (const int space : layout_->spaces) add(space, Kind::buffer, size());
    for (const Reached& reached : layout_->code) {
      const Target target = reached.instruction.opcode->target;
      const bool is_followed = target == Target::code || target == Target::channel || target == Target::layer;
      if (!is_followed) add_pointee(reached.instruction.address(), {target, &reached}, 0);
    }
    // These come last, since they can be stored into the tables found above.
    for (const Reached& reached : layout_->code) {
      if (reached.instruction.op() == Op::load_pointer) add_loaded(reached);
    }
    return std::move(entries_);
  }

 private:
  int size() const { return static_cast<int>(bytes_.size()); }

  /// Of the operand that holds an address, or a value for P. Any before it is one byte. -1 if there is none.
  static int address_index(const Instruction& instruction) {
    if (instruction.op() == Op::load_pointer) return 0;
    const auto& operands = instruction.opcode->operands;
    const auto found = std::ranges::find(operands, Operand::address);
    return found == operands.end() ? -1 : static_cast<int>(found - operands.begin());
  }

  bool add(int offset, Kind kind, int most) {
    return offset >= 0 && offset < size() && layout_->data.try_emplace(offset, Data{kind, most}).second;
  }

  void add_loaded(const Reached& load) {
    const std::optional<Pointee> pointee = pointee_of_pointer(load, 0);
    if (!pointee) return;
    layout_->address_loads.insert(load.instruction.offset);
    add_pointee(load.instruction[0], *pointee, 0);
  }

  void add_pointee(int address, Pointee pointee, int depth) {
    const Reached& user = *pointee.user;
    switch (pointee.target) {
      case Target::none:
      case Target::patch: break;
      case Target::code: entries_.push_back({address, user.level, user.form}); break;
      case Target::channel: entries_.push_back({address, Level::channel, user.form}); break;
      case Target::layer: entries_.push_back({address, Level::layer, user.form}); break;
      case Target::code_table: add_addresses(address, {Target::code, &user}, depth); break;
      case Target::table: add_table(address, uses_.of_table(user), depth); break;
      case Target::words: add_words(address, user, depth); break;
      case Target::bytes: add(address, Kind::bytes, most_entries); break;
      case Target::note_table: add(address, Kind::bytes, note_table_size); break;
      case Target::envelope: add(address, Kind::envelope, size()); break;
      case Target::filter: add(address, Kind::filter, 2 * rsp::tap_count); break;
      case Target::parameters: add(address, Kind::bytes, max_operands); break;
      case Target::buffer: add(address, Kind::buffer, size()); break;
    }
  }

  /// One that T points at.
  void add_table(int table, const Reached* use, int depth) {
    switch (use != nullptr ? use->instruction.op() : Op::undefined) {
      case Op::table_call:
      case Op::table_jump: add_addresses(table, {Target::code, use}, depth); break;
      case Op::start_table_layer: add_addresses(table, {Target::layer, use}, depth); break;
      case Op::follow_table: add_addresses(table, {Target::table, use}, depth); break;
      case Op::pointer_from_table: add_words(table, *use, depth); break;
      case Op::peek_table: add(table, Kind::bytes, most_entries); break;
      default: add(table, Kind::unknown, 0);
    }
  }

  /// One whose entries `reader` takes into P.
  void add_words(int table, const Reached& reader, int depth) {
    const std::optional<Pointee> pointee =
        reader.level == Level::channel ? pointee_of_pointer(reader, 0) : std::nullopt;
    if (pointee) {
      add_addresses(table, *pointee, depth);
    } else {
      add(table, Kind::words, 2 * most_entries);
    }
  }

  /// Nothing if what `setter` puts into P is a plain number, as far as can be told.
  std::optional<Pointee> pointee_of_pointer(const Reached& setter, int depth) const {
    const Reached* use = depth < most_depth ? uses_.of_pointer(setter) : nullptr;
    if (use == nullptr) return std::nullopt;
    if (use->instruction.op() == Op::table_from_pointer) return Pointee{Target::table, use};
    // It is stored, over an entry of a table or over an instruction's operand.
    const int place = use->instruction[0];
    if (const auto entry = table_entries_.find(place); entry != table_entries_.end()) return entry->second;
    const auto operand = operands_.find(place);
    if (operand == operands_.end()) return std::nullopt;
    const Reached& patched = *operand->second;
    if (patched.instruction.op() == Op::load_pointer) return pointee_of_pointer(patched, depth + 1);
    return Pointee{patched.instruction.opcode->target, &patched};
  }

  void add_addresses(int table, Pointee pointee, int depth) {
    if (depth >= most_depth || !add(table, Kind::addresses, 0)) return;
    const std::vector<int> targets = read_addresses(table);
    layout_->data.at(table).size = 2 * static_cast<int>(targets.size());
    if (pointee.target != Target::patch) starts_.insert(targets.begin(), targets.end());
    for (int i = 0; i < std::ssize(targets); ++i) {
      table_entries_.try_emplace(table + 2 * i, pointee);
      if (targets[i] != 0) add_pointee(targets[i], pointee, depth + 1);
    }
  }

  /// A table stores no size. It ends where something else begins, or at an entry that cannot be one. An entry of 0
  /// is a gap, if others follow it.
  std::vector<int> read_addresses(int table) const {
    constexpr int longest_gap = 4;
    std::vector<int> targets;
    int end = std::min(*starts_.upper_bound(table), table + 2 * most_addresses);
    int gap = 0;
    for (int at = table; at + 2 <= end && gap <= longest_gap; at += 2) {
      const int target = BigReader(bytes_, at).u16();
      if (target >= size() || (target >= table && target < at + 2)) break;
      if (target > table) end = std::min(end, target);
      gap = target == 0 ? gap + 1 : 0;
      targets.push_back(target);
    }
    targets.resize(targets.size() - gap);
    return targets;
  }

  ByteView bytes_;
  Layout* layout_;
  RegisterUses uses_;
  std::set<int> starts_;
  std::map<int, const Reached*> operands_;  // by the offset of the operand that address_index() names
  std::map<int, Pointee> table_entries_;    // by their offsets
  std::vector<Entry> entries_;
};

}  // namespace

Layout find_layout(const Dialect& dialect, ByteView bytes) {
  constexpr int most_rounds = 10;  // of tables in code that only a table reaches
  std::vector<Entry> entries;
  for (int round = 1;; ++round) {
    Layout layout{follow_flow(dialect, bytes, entries)};
    const std::size_t known = entries.size();
    entries = DataFinder(bytes, layout).run();
    if (entries.size() == known || round == most_rounds) return layout;
  }
}

}  // namespace reprise::audioseq
