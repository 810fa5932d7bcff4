// One round of the search for repeats.
#pragma once

#include <queue>

#include "compile/grammar.h"

namespace reprise::compiler {

/// Lays all phrases end to end, and takes the best repeat and all others that save at least half as much and do not
/// overlap. The savings fall geometrically, so the rounds are few and each costs one suffix array.
class Factoring {
 public:
  explicit Factoring(Grammar& grammar);
  /// False if there was nothing to take.
  bool run();

 private:
  struct Candidate {
    int saving;  // at most; it is counted again before it is taken
    int length;
    int first;   // a loop's start in the text; for a call, the first of its suffixes in sorted order
    int count;   // of those suffixes
    int period;  // of a loop, else 0

    auto operator<=>(const Candidate&) const = default;
  };
  struct Replacement {
    int start;
    int length;
    Symbol symbol;
  };

  void find_runs(int begin, int end);
  void find_returns(std::span<const int> shared);
  void find_calls(std::span<const int> shared);
  void offer_loop(int start, int period, int length);

  int bytes(int start, int length) const { return bytes_before_[start + length] - bytes_before_[start]; }
  bool waits(int start, int length) const { return waits_before_[start + length] > waits_before_[start]; }
  Phrase text(int start, int length) const { return {text_.begin() + start, text_.begin() + start + length}; }
  int symbol_before(int start) const { return start > 0 ? text_[start - 1] : -1; }
  bool is_free(int start, int length) const;
  Depth depth_of(int start, int length) const;
  bool has_room(int start, Depth depth) const;
  std::vector<int> places_of(const Candidate& call);
  int call_saving(int start, int length, int count) const;
  void take_loop(const Candidate& loop);
  void replace(int start, int length, Symbol symbol);
  void rewrite();

  Grammar* grammar_;
  const FlowRules* rules_;
  std::vector<int> text_;
  std::vector<PhraseId> owners_;
  std::vector<int> phrase_starts_;
  std::vector<int> bytes_before_{0};
  std::vector<int> waits_before_{0};
  std::vector<int> order_;
  std::string taken_;
  std::priority_queue<Candidate> candidates_;
  std::vector<Replacement> replacements_;
  std::int64_t effort_ = 0;
};

}  // namespace reprise::compiler
