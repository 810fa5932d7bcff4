#include "akao/flow.h"

#include "base/bits.h"

namespace reprise::akao {

bool falls_through(Op op) {
  return op != Op::end && op != Op::undefined && op != Op::jump && op != Op::forever && op != Op::pattern_return;
}

bool walk_flow(const Song& song, const std::function<void(const Instruction&)>& visit) {
  bool clean = true;
  std::vector<bool> seen(song.bytes.size());
  std::vector<int> pending;
  for (const int track : Bits(song.header.tracks)) pending.push_back(song.header.starts[track]);
  while (!pending.empty()) {
    const Instruction instruction = song.at(pending.back());
    pending.pop_back();
    if (instruction.op == Op::undefined || instruction.offset < song.header.table_end) {
      clean = false;
      continue;
    }
    if (seen[instruction.offset]) continue;
    seen[instruction.offset] = true;
    visit(instruction);
    for (int i = 0; instruction.opcode != nullptr && i < max_operands; ++i) {
      const OperandKind kind = instruction.opcode->operands[i].kind;
      if (kind == OperandKind::code || (kind == OperandKind::effect && instruction.values[i] != 0)) {
        pending.push_back(instruction.values[i]);
      }
    }
    if (falls_through(instruction.op)) pending.push_back(instruction.next());
  }
  return clean;
}

Flow follow_flow(const Song& song) {
  Flow flow;
  flow.clean = walk_flow(song, [&](const Instruction& each) { flow.instructions.emplace(each.offset, each); });
  return flow;
}

}  // namespace reprise::akao
