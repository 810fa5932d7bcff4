#include "compile/grammar.h"

#include <algorithm>

#include "base/reader.h"
#include "compile/factoring.h"

namespace reprise::compiler {
namespace {

Depth step_of(const Node& node) { return node.kind == Node::Kind::call ? Depth{1, 0, 1} : Depth{0, 1, 1}; }

}  // namespace

bool Depth::raise_to(Depth other) {
  if (other.within(*this)) return false;
  *this = {std::max(calls, other.calls), std::max(loops, other.loops), std::max(both, other.both)};
  return true;
}

Symbol Grammar::instruction(ByteView bytes, bool waits, int language) {
  std::string key(as_text(bytes));
  key.push_back(static_cast<char>(language));
  const auto [found, is_new] = instructions_.try_emplace(std::move(key), std::ssize(nodes_));
  if (is_new) nodes_.push_back({.waits = waits, .bytes = to_bytes(bytes)});
  return found->second;
}

Symbol Grammar::unique_instruction(ByteView bytes) {
  nodes_.push_back({.waits = false, .bytes = to_bytes(bytes)});
  return static_cast<Symbol>(nodes_.size()) - 1;
}

PhraseId Grammar::add_script(Phrase script) {
  scripts_.push_back(static_cast<PhraseId>(phrases_.size()));
  phrases_.push_back({std::move(script)});
  return scripts_.back();
}

Symbol Grammar::make_call(Phrase body) {
  const auto id = static_cast<PhraseId>(phrases_.size());
  phrases_.push_back({std::move(body)});
  for (const Symbol symbol : phrase(id)) link(id, symbol);
  nodes_.push_back({.kind = Node::Kind::call, .body = id});
  return static_cast<Symbol>(nodes_.size()) - 1;
}

// Equal loops are one symbol, so that they can be repeats in their turn.
Symbol Grammar::make_loop(Phrase body, Phrase rest, int passes) {
  const auto [found, is_new] = loops_.try_emplace({body, rest, passes}, std::ssize(nodes_));
  if (!is_new) return found->second;
  const auto add = [&](Phrase symbols) {
    const auto id = static_cast<PhraseId>(phrases_.size());
    phrases_.push_back({std::move(symbols)});
    for (const Symbol symbol : phrase(id)) link(id, symbol);
    return id;
  };
  const PhraseId body_id = add(std::move(body));
  const PhraseId rest_id = rest.empty() ? -1 : add(std::move(rest));
  nodes_.push_back({.kind = Node::Kind::loop, .body = body_id, .rest = rest_id, .passes = passes});
  return found->second;
}

// Links are never taken away: when a symbol moves into a new phrase, its old link is implied by the two new ones.
void Grammar::link(PhraseId outer, Symbol symbol) {
  const Node& user = node(symbol);
  for (const PhraseId inner : {user.body, user.rest}) {
    if (inner < 0) continue;
    if (const auto& known = phrases_[inner].outer; !known.empty() && known.back().phrase == outer) continue;
    phrases_[outer].inner.push_back({inner, step_of(user)});
    phrases_[inner].outer.push_back({outer, step_of(user)});
    raise_above(inner, phrases_[outer].above + step_of(user));
    raise_below(outer, phrases_[inner].below + step_of(user));
  }
}

void Grammar::raise_above(PhraseId id, Depth depth) {
  if (!phrases_[id].above.raise_to(depth)) return;
  for (const Link& each : phrases_[id].inner) raise_above(each.phrase, phrases_[id].above + each.step);
}

void Grammar::raise_below(PhraseId id, Depth depth) {
  if (!phrases_[id].below.raise_to(depth)) return;
  for (const Link& each : phrases_[id].outer) raise_below(each.phrase, phrases_[id].below + each.step);
}

Depth Grammar::depth_of(Symbol symbol) const {
  const Node& each = node(symbol);
  if (each.kind == Node::Kind::instruction) return {};
  Depth depth = phrases_[each.body].below;
  if (each.rest >= 0) depth.raise_to(phrases_[each.rest].below);
  return depth + step_of(each);
}

int Grammar::symbol_size(Symbol symbol) const {
  const Node& each = node(symbol);
  if (each.kind == Node::Kind::instruction) return static_cast<int>(each.bytes.size());
  if (each.kind == Node::Kind::call) return rules_.call;
  return rules_.loop + size_of(each.body) + (each.rest < 0 ? 0 : rules_.loop_exit + size_of(each.rest));
}

int Grammar::size_of(PhraseId id) const {
  int size = 0;
  for (const Symbol symbol : phrase(id)) size += symbol_size(symbol);
  return size;
}

/// How often each symbol is written out. A loop's body is written wherever the loop is, a subroutine only once.
std::vector<int> Grammar::count_uses() const {
  std::vector<int> uses(nodes_.size());
  std::vector<PhraseId> pending = scripts_;
  while (!pending.empty()) {
    const PhraseId id = pending.back();
    pending.pop_back();
    for (const Symbol symbol : phrase(id)) {
      const Node& each = node(symbol);
      const bool is_first = uses[symbol]++ == 0;
      if (each.kind == Node::Kind::loop || (each.kind == Node::Kind::call && is_first)) pending.push_back(each.body);
      if (each.rest >= 0) pending.push_back(each.rest);
    }
  }
  return uses;
}

std::vector<PhraseId> Grammar::subroutines() const {
  const std::vector<int> uses = count_uses();
  std::vector<PhraseId> called;
  for (std::size_t symbol = 0; symbol < nodes_.size(); ++symbol) {
    if (nodes_[symbol].kind == Node::Kind::call && uses[symbol] > 0) called.push_back(nodes_[symbol].body);
  }
  return called;
}

// A subroutine stops paying when its calls end up inside a longer repeat, or its body inside another subroutine.
void Grammar::inline_unprofitable_calls() {
  const std::vector<int> uses = count_uses();
  std::vector<bool> inlined(nodes_.size());
  for (std::size_t symbol = 0; symbol < nodes_.size(); ++symbol) {
    if (nodes_[symbol].kind != Node::Kind::call || uses[symbol] == 0) continue;
    const int size = size_of(nodes_[symbol].body);
    inlined[symbol] = uses[symbol] * (size - rules_.call) <= size + rules_.back;
  }
  const auto expand = [&](const auto& self, const Phrase& symbols, Phrase& into) -> void {
    for (const Symbol symbol : symbols)
      inlined[symbol] ? self(self, phrase(node(symbol).body), into) : into.push_back(symbol);
  };
  for (Entry& entry : phrases_) {
    Phrase expanded;
    expand(expand, entry.symbols, expanded);
    entry.symbols = std::move(expanded);
  }
}

void Grammar::factor() {
  constexpr int most_rounds = 100;
  constexpr std::size_t most_symbols = 5'000'000;  // in all rounds; songs that fit a console need far fewer
  std::size_t symbols = 0;
  for (int round = 0; round < most_rounds; ++round) {
    for (const Entry& entry : phrases_) symbols += entry.symbols.size();
    if (symbols > most_symbols || !Factoring(*this).run()) break;
  }
  inline_unprofitable_calls();
}

}  // namespace reprise::compiler
