#include "audioseq/compile/linker.h"

#include "base/writer.h"

namespace reprise::audioseq {
namespace {

constexpr compiler::FlowRules flow_rules{
    .call = 3, .back = 1, .loop = 3, .most_passes = 255, .deepest = {stack_depth, stack_depth, stack_depth}};
constexpr int longest_short_wait = 15;

int language_of(Level level, NoteForm form) {
  return static_cast<int>(level) + static_cast<int>(level == Level::layer && form == NoteForm::short_notes);
}

}  // namespace

Vocabulary::Vocabulary(const Grammar& grammar) : dialect_(grammar.dialect) {
  for (const Opcode* opcode : grammar.opcodes()) {
    const bool is_relative = opcode->operands[0] == Operand::rel8 || opcode->operands[0] == Operand::rel16;
    if (!is_relative) opcodes_.emplace(opcode->op, opcode);
  }
}

Instruction Vocabulary::make(Op op, std::initializer_list<int> operands, int n) const {
  Instruction instruction{.opcode = opcodes_.at(op), .n = n};
  std::ranges::copy(operands, instruction.operands.begin());
  return instruction;
}

Linker::Linker(const Dialect& dialect) : dialect_(&dialect), grammar_(flow_rules) {
  for (const Level level : {Level::sequence, Level::channel, Level::layer})
    vocabularies_.emplace_back(Grammar{&dialect, level});
  vocabularies_.emplace_back(Grammar{&dialect, Level::layer, NoteForm::short_notes});
}

const Vocabulary& Linker::vocabulary(Level level, NoteForm form) const {
  return vocabularies_[language_of(level, form)];
}

Linker::Label Linker::new_label() {
  addresses_.push_back(0);
  return static_cast<Label>(addresses_.size()) - 1;
}

Symbol Linker::symbol(Level level, const Instruction& instruction, NoteForm form) {
  Bytes bytes;
  encode(instruction, bytes);
  // Only notes differ between the two forms. An `end` inside a subroutine would be its return.
  const int language = language_of(level, instruction.opcode->is_note() ? form : NoteForm::long_notes);
  const Symbol symbol = instruction.op() == Op::end
                            ? grammar_.unique_instruction(bytes)
                            : grammar_.instruction(bytes, instruction.opcode->waits(), language);
  if (instruction.opcode->target != Target::none) {
    const bool is_first = instruction.opcode->operands[0] == Operand::address;
    symbol_fields_[symbol] = {is_first ? 1 : bytes.size() - 2, instruction.address()};
  }
  return symbol;
}

Symbol Linker::op(Level level, Op op, std::initializer_list<int> operands, int n) {
  return symbol(level, vocabulary(level).make(op, operands, n));
}

void Linker::append_wait(Phrase& phrase, Level level, Tick ticks) {
  for (; ticks > 0; ticks -= max_var) {
    const int part = std::min(ticks, max_var);
    if (level == Level::layer) {
      phrase.push_back(op(level, Op::rest, {part}));
    } else if (part <= longest_short_wait && vocabulary(level).has(Op::wait_n)) {
      phrase.push_back(op(level, Op::wait_n, {}, part));
    } else {
      phrase.push_back(part == 1 ? op(level, Op::wait_one) : op(level, Op::wait, {part}));
    }
  }
}

int Linker::size_of(const Phrase& phrase) const {
  std::size_t size = 0;
  for (const Symbol symbol : phrase) size += grammar_.node(symbol).bytes.size();
  return static_cast<int>(size);
}

void Linker::add_script(Label label, Looped<Symbol> script) {
  scripts_.push_back(
      {label, grammar_.add_script(std::move(script.intro)), grammar_.add_script(std::move(script.loop))});
}

void Linker::add_data(Label label, Bytes bytes, int alignment) {
  data_.push_back({label, std::move(bytes), alignment});
}

// Flow instructions are the same at all levels.
void Linker::put(Op op, std::initializer_list<int> operands) {
  encode(vocabulary(Level::layer).make(op, operands), out_);
}

void Linker::put_reference(Op op, Label label) {
  put(op);
  fields_.push_back({out_.size() - 2, label});
}

void Linker::put_phrase(compiler::PhraseId id) {
  for (const Symbol symbol : grammar_.phrase(id)) {
    const compiler::Node& node = grammar_.node(symbol);
    if (node.kind == compiler::Node::Kind::call) {
      put_reference(Op::call, subroutines_.at(node.body));
    } else if (node.kind == compiler::Node::Kind::loop) {
      put(Op::loop, {node.passes});
      put_phrase(node.body);
      put(Op::loop_end);
    } else {
      if (const auto field = symbol_fields_.find(symbol); field != symbol_fields_.end())
        fields_.push_back({out_.size() + field->second.offset, field->second.label});
      BigWriter(out_).bytes(node.bytes);
    }
  }
}

Bytes Linker::link() {
  grammar_.factor();
  for (const compiler::PhraseId id : grammar_.subroutines()) subroutines_[id] = new_label();
  for (const Script& script : scripts_) {
    addresses_[script.label] = out_.size();
    put_phrase(script.intro);
    if (grammar_.phrase(script.loop).empty()) continue;
    const Label again = new_label();
    addresses_[again] = out_.size();
    put_phrase(script.loop);
    put_reference(Op::jump, again);
  }
  for (const auto& [id, label] : subroutines_) {
    addresses_[label] = out_.size();
    put_phrase(id);
    put(Op::end);
  }
  for (const Data& data : data_) {
    addresses_[data.label] = BigWriter(out_).align(data.alignment).position();
    BigWriter(out_).bytes(data.bytes);
  }
  for (const Field& field : fields_)
    BigWriter(out_, field.offset).u16(static_cast<std::int64_t>(addresses_[field.label]));
  return std::move(out_);
}

}  // namespace reprise::audioseq
