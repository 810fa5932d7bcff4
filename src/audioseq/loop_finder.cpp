#include "audioseq/loop_finder.h"

namespace reprise::audioseq {
namespace {

bool is_branch(Op op) { return op == Op::if_zero || op == Op::if_negative || op == Op::if_not_negative; }

void add(Fingerprint& print, const Script& script) {
  print.add(script.running, script.offset, script.wait, script.value);
  for (int i = 0; i < script.depth; ++i) print.add(script.stack[i].offset, script.stack[i].passes);
}

void add(Fingerprint& print, const std::optional<Selection>& selection) {
  print.add(selection.has_value());
  if (selection) print.add(selection->number, selection->font);
}

void add(Fingerprint& print, const Channel& channel) {
  add(print, channel.script);
  add(print, channel.instrument);
  print.add(channel.halted, channel.muted, channel.form, channel.table, channel.pointer, channel.font,
            channel.transposition);
  for (const int port : channel.ports) print.add(port);
  for (const Layer& layer : channel.layers) {
    if (!layer.script.running) continue;
    add(print, layer.script);
    add(print, layer.instrument);
    print.add(layer.transposition, layer.portamento.mode, layer.portamento.pitch);
  }
}

}  // namespace

std::uint64_t fingerprint_of_scripts(const Sequencer& sequencer) {
  Fingerprint print;
  add(print, sequencer.script());
  print.add(sequencer.memory_fingerprint(), sequencer.transposition());
  for (const int port : sequencer.ports()) print.add(port);
  for (int number = 0; number < channel_count; ++number) add(print, sequencer.channel(number));
  return print.value();
}

void LoopFinder::executing(const Sequencer& sequencer, const Instruction& instruction) {
  if (loop_) return;
  const Time now{sequencer.tick(), sequencer.updates() - 1};
  const std::optional<Instruction> jump = std::exchange(jump_, std::nullopt);
  const bool was_replaced = jump && jump->op() == Op::run_sequence && instruction.offset == 0;
  if (was_replaced) first_run_.clear();
  const auto [first, is_new] = first_run_.try_emplace(instruction.offset, now);
  if (was_replaced || (jump && !is_new && instruction.offset <= jump->offset)) came_back(sequencer, first->second, now);

  const Op op = instruction.op();
  if (op == Op::jump || op == Op::table_jump || op == Op::run_sequence || is_branch(op)) jump_ = instruction;
  branches_ |= is_branch(op) || op == Op::table_jump || op == Op::table_call;
  polls_ |= op == Op::test_channel;
  rewrites_ |= op == Op::poke || op == Op::load_sequence || op == Op::run_sequence;
}

void LoopFinder::came_back(const Sequencer& sequencer, Time first, Time now) {
  if (!branches_ && !rewrites_) {
    if (now.tick > first.tick) loop_ = {first, now};
    return;
  }
  const auto [before, is_new] = states_.try_emplace(state_of(sequencer), now);
  const Time start = before->second;
  if (is_new || now.tick == start.tick) return;
  const bool first_pass_was_alike = !polls_ && start.tick - first.tick == now.tick - start.tick;
  loop_ = first_pass_was_alike ? Loop{first, start} : Loop{start, now};
}

std::uint64_t LoopFinder::state_of(const Sequencer& sequencer) const {
  Fingerprint print;
  add(print, sequencer.script());
  for (const int port : sequencer.ports()) print.add(port);
  if (rewrites_) print.add(sequencer.memory_fingerprint());
  for (int number = 0; polls_ && number < channel_count; ++number) add(print, sequencer.channel(number).script);
  return print.value();
}

}  // namespace reprise::audioseq
