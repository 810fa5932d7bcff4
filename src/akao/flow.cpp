#include "akao/flow.h"

#include "base/bits.h"

namespace reprise::akao {

bool falls_through(Op op) {
  return op != Op::end && op != Op::undefined && op != Op::jump && op != Op::forever && op != Op::pattern_return;
}

std::vector<int> code_targets(const Instruction& instruction) {
  std::vector<int> targets;
  for (int i = 0; instruction.opcode != nullptr && i < max_operands; ++i) {
    const OperandKind kind = instruction.opcode->operands[i].kind;
    const int target = instruction.values[i];
    if (kind == OperandKind::code || (kind == OperandKind::effect && target != 0)) targets.push_back(target);
  }
  return targets;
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
    for (const int target : code_targets(instruction)) pending.push_back(target);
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
