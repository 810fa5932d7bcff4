// Collects tracks as strings of instructions, factors their repeats, and lays them out as a song.
#pragma once

#include "akao/song.h"
#include "compile/grammar.h"

namespace reprise::akao {

using compiler::Phrase;
using compiler::Symbol;

class Linker {
 public:
  Linker(const Dialect& dialect, bool may_call);

  const Dialect& dialect() const { return *dialect_; }

  /// By its name in the instruction table.
  Symbol op(std::string_view name, std::initializer_list<int> operands = {});
  /// Instructions as they are.
  Symbol raw(ByteView bytes, bool waits);
  /// One whose last two bytes point at `position` in the tables.
  Symbol table_reference(ByteView bytes, int position);

  /// A note, tie or rest of any length in the fewest bytes. `index` is as in an event's byte.
  void append_event(Phrase& phrase, int index, Tick length);
  int event_size(Tick length) const;

  /// The track ends after `intro` if `loop` is empty.
  void add_track(int number, Phrase intro, Phrase loop);

  /// `header` has its table positions, if any, within `tables`, counted from 1.
  Bytes link(Header header, ByteView tables = {});
  /// False if some offset in the song just linked was too far for its 16 bits.
  bool all_reached() const { return all_reached_; }

 private:
  struct Track {
    compiler::PhraseId intro;
    compiler::PhraseId loop;
  };
  struct Field {
    int offset;
    int target;
  };

  const Opcode& opcode(std::string_view name);
  void put(std::string_view name, std::initializer_list<int> operands = {});
  void point(int field, int target, bool is_signed = true);
  void put_loop(const compiler::Node& loop);
  void put_phrase(compiler::PhraseId id);
  void put_track(const Track& track);
  void put_header(const Header& header);

  const Dialect* dialect_;
  compiler::Grammar grammar_;
  std::map<std::string_view, const Opcode*> opcodes_;
  std::map<int, Track> tracks_;
  std::map<Symbol, int> table_positions_;
  std::vector<Field> calls_;
  std::vector<Field> table_fields_;
  Bytes out_;
  bool all_reached_ = true;
};

}  // namespace reprise::akao
