#include "audioseq/register_uses.h"

#include <set>

namespace reprise::audioseq {
namespace {

constexpr std::size_t patience = 256;  // instructions in one search

bool reads_table(Op op) {
  return op == Op::table_call || op == Op::table_jump || op == Op::start_table_layer || op == Op::follow_table ||
         op == Op::pointer_from_table || op == Op::peek_table;
}

bool sets_table(Op op) { return op == Op::table || op == Op::table_from_pointer; }
bool reads_pointer(Op op) { return op == Op::table_from_pointer || op == Op::poke_pointer; }

bool sets_pointer(Op op) {
  return op == Op::load_pointer || op == Op::peek_pointer || op == Op::pointer_from_table || op == Op::random_pointer ||
         op == Op::random_pointer_from;
}

}  // namespace

RegisterUses::RegisterUses(const Flow& flow) {
  std::set<Op> kinds;
  for (const Reached& reached : flow.code) {
    if (reached.level != Level::channel) continue;
    const Instruction& instruction = reached.instruction;
    code_.try_emplace(instruction.offset, &reached);
    const bool calls = instruction.op() == Op::call || instruction.op() == Op::table_call;
    if (calls && returns_.size() < patience) returns_.push_back(instruction.end());
    if (!reads_table(instruction.op())) continue;
    kinds.insert(instruction.op());
    only_use_ = &reached;
  }
  if (kinds.size() > 1) only_use_ = nullptr;
}

const Reached* RegisterUses::of_table(const Reached& from) const {
  const Reached* use = nearest(from, reads_table, sets_table);
  return use != nullptr ? use : only_use_;
}

const Reached* RegisterUses::of_pointer(const Reached& from) const {
  return nearest(from, reads_pointer, sets_pointer);
}

const Reached* RegisterUses::nearest(const Reached& from, Test is_use, Test overwrites) const {
  bool may_return = false;
  const Reached* use = search({from.instruction.end()}, is_use, overwrites, may_return);
  // A subroutine can set the register for its caller, and that could be any caller.
  return use == nullptr && may_return ? search(returns_, is_use, overwrites, may_return) : use;
}

/// Breadth first, along both sides of every branch and call.
const Reached* RegisterUses::search(std::vector<int> open, Test is_use, Test overwrites, bool& may_return) const {
  std::set<int> seen;
  for (std::size_t next = 0; next < open.size() && seen.size() < patience; ++next) {
    const auto found = code_.find(open[next]);
    if (found == code_.end() || !seen.insert(open[next]).second) continue;
    const Instruction& instruction = found->second->instruction;
    if (is_use(instruction.op())) return found->second;
    if (overwrites(instruction.op())) continue;
    if (instruction.op() == Op::end) may_return = true;
    if (instruction.opcode->target == Target::code) open.push_back(instruction.address());
    if (instruction.opcode->continues()) open.push_back(instruction.end());
  }
  return nullptr;
}

}  // namespace reprise::audioseq
