// Collects scripts as strings of instructions, factors their repeats, and lays them out as a sequence.
#pragma once

#include "audioseq/opcodes.h"
#include "compile/grammar.h"
#include "reprise/types.hpp"

namespace reprise::audioseq {

using compiler::Phrase;
using compiler::Symbol;

/// A script's instructions before its loop, and inside it. One with no loop must end or halt by itself.
template <class Item>
struct Looped {
  std::vector<Item> intro;
  std::vector<Item> loop;
};

/// The instructions of one level, by what they do.
class Vocabulary {
 public:
  explicit Vocabulary(const Grammar& grammar);

  /// False too for one that the driver reads and ignores, which can still be made.
  bool has(Op op) const { return opcodes_.contains(op) && !opcodes_.at(op)->is_idle_in(*dialect_); }
  Instruction make(Op op, std::initializer_list<int> operands = {}, int n = 0) const;

 private:
  const Dialect* dialect_;
  std::map<Op, const Opcode*> opcodes_;
};

class Linker {
 public:
  using Label = int;

  explicit Linker(const Dialect& dialect);

  const Dialect& dialect() const { return *dialect_; }
  const Vocabulary& vocabulary(Level level, NoteForm form = NoteForm::long_notes) const;

  Label new_label();
  /// An address operand of `instruction` is a Label.
  Symbol symbol(Level level, const Instruction& instruction, NoteForm form = NoteForm::long_notes);
  Symbol op(Level level, Op op, std::initializer_list<int> operands = {}, int n = 0);
  /// In the shortest forms, split if it is too long for one.
  void append_wait(Phrase& phrase, Level level, Tick ticks);
  int size_of(const Phrase& phrase) const;

  /// The first script added starts the sequence.
  void add_script(Label label, Looped<Symbol> script);
  void add_data(Label label, Bytes bytes, int alignment = 1);

  Bytes link();

 private:
  struct Script {
    Label label;
    compiler::PhraseId intro;
    compiler::PhraseId loop;
  };
  struct Data {
    Label label;
    Bytes bytes;
    int alignment;
  };
  struct Field {
    std::size_t offset;
    Label label;
  };

  void put(Op op, std::initializer_list<int> operands = {});
  void put_reference(Op op, Label label);
  void put_phrase(compiler::PhraseId id);

  const Dialect* dialect_;
  std::vector<Vocabulary> vocabularies_;
  compiler::Grammar grammar_;
  std::vector<Script> scripts_;
  std::vector<Data> data_;
  std::map<Symbol, Field> symbol_fields_;
  std::map<compiler::PhraseId, Label> subroutines_;
  std::vector<std::size_t> addresses_;
  std::vector<Field> fields_;
  Bytes out_;
};

}  // namespace reprise::audioseq
