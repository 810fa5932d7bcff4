// Scripts as strings of instructions, with their repeats as loops and calls. However it is factored, a script runs the
// same instructions in the same order, so nothing here needs to know what they mean.
#pragma once

#include <map>
#include <string>
#include <unordered_map>

#include "reprise/result.hpp"

namespace reprise::compiler {

using Symbol = int;
using Phrase = std::vector<Symbol>;
using PhraseId = int;

/// How far calls and loops are nested.
struct Depth {
  int calls = 0;
  int loops = 0;
  int both = 0;

  Depth operator+(Depth other) const { return {calls + other.calls, loops + other.loops, both + other.both}; }
  bool within(Depth limit) const { return calls <= limit.calls && loops <= limit.loops && both <= limit.both; }
  /// True if any count rose.
  bool raise_to(Depth other);
};

/// What a driver offers, with sizes in bytes.
struct FlowRules {
  int call = 0;
  int back = 0;
  int loop = 0;
  int loop_exit = 0;  // leaving in the middle of the last pass; 0 if the driver cannot
  int most_passes = 255;
  Depth deepest;
};

struct Node {
  enum class Kind : std::uint8_t { instruction, call, loop };

  Kind kind = Kind::instruction;
  bool waits = true;  // time passes in it, as it does in every call and loop
  Bytes bytes;        // of an instruction
  PhraseId body = -1;
  PhraseId rest = -1;  // of a loop's body, which its last pass leaves out
  int passes = 0;
};

class Grammar {
 public:
  explicit Grammar(const FlowRules& rules) : rules_(rules) {}

  /// Instructions of different `language`s never share a subroutine.
  Symbol instruction(ByteView bytes, bool waits, int language = 0);
  /// One that must stay where it is.
  Symbol unique_instruction(ByteView bytes);
  PhraseId add_script(Phrase script);

  /// Replaces repeats, those that save most first, until none is left that saves a byte.
  void factor();

  const Node& node(Symbol symbol) const { return nodes_[symbol]; }
  const Phrase& phrase(PhraseId id) const { return phrases_[id].symbols; }
  /// Those that are called.
  std::vector<PhraseId> subroutines() const;
  int size_of(PhraseId id) const;

 private:
  friend class Factoring;

  struct Link {
    PhraseId phrase;
    Depth step;
  };
  struct Entry {
    Phrase symbols;
    Depth above;  // the deepest that it runs at
    Depth below;  // the most that it adds
    std::vector<Link> inner;
    std::vector<Link> outer;
  };

  Symbol make_call(Phrase body);
  Symbol make_loop(Phrase body, Phrase rest, int passes);
  void link(PhraseId outer, Symbol symbol);
  void raise_above(PhraseId id, Depth depth);
  void raise_below(PhraseId id, Depth depth);
  Depth depth_of(Symbol symbol) const;
  int symbol_size(Symbol symbol) const;
  std::vector<int> count_uses() const;
  void inline_unprofitable_calls();

  FlowRules rules_;
  std::vector<Node> nodes_;
  std::vector<Entry> phrases_;
  std::vector<PhraseId> scripts_;
  std::unordered_map<std::string, Symbol> instructions_;
  std::map<std::tuple<Phrase, Phrase, int>, Symbol> loops_;
};

}  // namespace reprise::compiler
