#include "compile/factoring.h"

#include <algorithm>
#include <utility>

#include "compile/suffix_array.h"

namespace reprise::compiler {
namespace {

constexpr int longest_period = 2048;   // that is tried directly
constexpr int effort_per_symbol = 40;  // a bound for texts that repeat in very many overlapping ways
constexpr char taken = 1;

}  // namespace

Factoring::Factoring(Grammar& grammar) : grammar_(&grammar), rules_(&grammar.rules_) {
  const auto symbols = static_cast<int>(grammar.nodes_.size());
  std::vector<int> sizes(symbols);
  for (Symbol symbol = 0; symbol < symbols; ++symbol) sizes[symbol] = grammar.symbol_size(symbol);
  for (PhraseId id = 0; id < std::ssize(grammar.phrases_); ++id) {
    const auto append = [&](int symbol, int size, bool waits) {
      text_.push_back(symbol);
      owners_.push_back(id);
      bytes_before_.push_back(bytes_before_.back() + size);
      waits_before_.push_back(waits_before_.back() + static_cast<int>(waits));
    };
    phrase_starts_.push_back(static_cast<int>(text_.size()));
    for (const Symbol symbol : grammar.phrase(id)) append(symbol, sizes[symbol], grammar.node(symbol).waits);
    append(symbols + id, 0, false);  // unlike any other, so no repeat runs from one phrase into the next
  }
  phrase_starts_.push_back(static_cast<int>(text_.size()));
  taken_.resize(text_.size());
}

void Factoring::offer_loop(int start, int period, int length) {
  const int passes = std::min(length / period, rules_->most_passes);
  const int partial = passes < rules_->most_passes && rules_->loop_exit != 0 ? length % period : 0;
  const int saving = (passes - 1) * bytes(start, period) - rules_->loop;
  const int more = waits(start, partial) ? bytes(start, partial) - rules_->loop_exit : 0;
  if (saving + std::max(more, 0) > 0 && waits(start, period))
    candidates_.push({saving + std::max(more, 0), passes * period + (more > 0 ? partial : 0), start, 0, period});
}

// A stretch that repeats with some period matches itself at one multiple of that period at least.
void Factoring::find_runs(int begin, int end) {
  struct Run {
    int period = 0;
    int end = 0;
  };
  std::vector<Run> known(end - begin);
  for (int period = 1; period <= std::min((end - begin) / 2, longest_period); ++period) {
    for (int at = begin; at + period < end; at += period) {
      if (text_[at] != text_[at + period]) continue;
      if (const Run run = known[at - begin]; at + period < run.end && period % run.period == 0) {
        at += (run.end - at - period - 1) / period * period;
        continue;
      }
      int first = at;
      int last = at;
      while (first > begin && text_[first - 1] == text_[first - 1 + period]) --first;
      while (last + period < end && text_[last] == text_[last + period]) ++last;
      if (last - first < period) continue;
      for (int start = first; start + period <= last; start += period * rules_->most_passes)
        offer_loop(start, period, last + period - start);
      std::fill(known.begin() + (first - begin), known.begin() + (last - begin), Run{period, last + period});
      at += (last - at) / period * period;
    }
  }
}

// Neighbours in sorted order show the runs whose periods are too long to try. Without calls, they also show A B A,
// which is a loop of two passes that is left after the second A.
void Factoring::find_returns(std::span<const int> shared) {
  for (std::size_t i = 1; i < order_.size(); ++i) {
    const auto [first, second] = std::minmax(order_[i - 1], order_[i]);
    const int period = second - first;
    const bool is_wanted = shared[i] >= period ? period > longest_period : rules_->deepest.calls == 0;
    if (is_wanted && owners_[first] == owners_[second] && symbol_before(first) != symbol_before(second))
      offer_loop(first, period, period + shared[i]);
  }
}

int Factoring::call_saving(int start, int length, int count) const {
  const std::int64_t size = bytes(start, length);
  return static_cast<int>(std::min<std::int64_t>(count * (size - rules_->call) - size - rules_->back, INT32_MAX));
}

// Each repeat is a range of the suffix array in which all suffixes share a prefix. One that always follows the same
// symbol is only the tail of a better one.
void Factoring::find_calls(std::span<const int> shared) {
  struct Range {
    int length;
    int first;
    int earliest;  // in the text
    int latest;

    void include(const Range& other) {
      earliest = std::min(earliest, other.earliest);
      latest = std::max(latest, other.latest);
    }
  };
  std::vector<Range> open{{0, 0, 0, 0}};
  int last_change = 0;  // the latest suffix that follows another symbol than the one before it does
  for (int i = 1; i <= std::ssize(order_); ++i) {
    const int length = i < std::ssize(order_) ? shared[i] : 0;
    Range closed{0, i - 1, order_[i - 1], order_[i - 1]};
    for (open.back().include(closed); open.back().length > length; open.back().include(closed)) {
      closed = open.back();
      open.pop_back();
      const int apart = std::min(i - closed.first, (closed.latest - closed.earliest) / closed.length + 1);
      const int saving = call_saving(closed.earliest, closed.length, apart);
      if (saving > 0 && last_change > closed.first && waits(closed.earliest, closed.length))
        candidates_.push({saving, closed.length, closed.first, i - closed.first, 0});
    }
    if (open.back().length < length) open.push_back({length, closed.first, closed.earliest, closed.latest});
    if (i < std::ssize(order_) && symbol_before(order_[i]) != symbol_before(order_[i - 1])) last_change = i;
  }
}

bool Factoring::is_free(int start, int length) const {
  return std::string_view(taken_).substr(start, length).find(taken) == std::string_view::npos;
}

Depth Factoring::depth_of(int start, int length) const {
  Depth depth;
  for (int i = start; i < start + length; ++i) depth.raise_to(grammar_->depth_of(text_[i]));
  return depth;
}

bool Factoring::has_room(int start, Depth depth) const {
  return (grammar_->phrases_[owners_[start]].above + depth).within(rules_->deepest);
}

std::vector<int> Factoring::places_of(const Candidate& call) {
  std::vector<int> places;
  for (const int start : std::span(order_).subspan(call.first, call.count)) {
    if (is_free(start, call.length)) places.push_back(start);
  }
  effort_ += call.count;
  if (places.size() < 2) return {};
  effort_ += call.length;
  const Depth depth = depth_of(places[0], call.length) + Depth{1, 0, 1};
  std::ranges::sort(places);
  std::vector<int> apart;
  for (const int start : places) {
    if ((apart.empty() || start >= apart.back() + call.length) && has_room(start, depth)) apart.push_back(start);
  }
  return apart;
}

void Factoring::take_loop(const Candidate& loop) {
  const int partial = loop.length % loop.period;
  const int body = partial == 0 ? loop.period : partial;
  const int passes = (loop.length + loop.period - 1) / loop.period;
  // An equal loop made earlier may have been factored further since.
  const Symbol symbol =
      grammar_->make_loop(text(loop.first, body), text(loop.first + body, loop.period - body), passes);
  if (has_room(loop.first, grammar_->depth_of(symbol))) replace(loop.first, loop.length, symbol);
}

void Factoring::replace(int start, int length, Symbol symbol) {
  std::fill_n(taken_.begin() + start, length, taken);
  replacements_.push_back({start, length, symbol});
  grammar_->link(owners_[start], symbol);
}

void Factoring::rewrite() {
  std::ranges::sort(replacements_, {}, &Replacement::start);
  auto next = replacements_.begin();
  while (next != replacements_.end()) {
    const PhraseId id = owners_[next->start];
    Phrase& symbols = grammar_->phrases_[id].symbols;
    symbols.clear();
    for (int at = phrase_starts_[id]; at < phrase_starts_[id + 1] - 1;) {
      const bool replaced = next != replacements_.end() && next->start == at;
      symbols.push_back(replaced ? next->symbol : text_[at]);
      at += replaced ? (next++)->length : 1;
    }
  }
}

bool Factoring::run() {
  order_ = suffix_array(text_);
  const std::vector<int> shared = shared_prefixes(text_, order_);
  for (std::size_t i = 1; i < phrase_starts_.size(); ++i) find_runs(phrase_starts_[i - 1], phrase_starts_[i] - 1);
  find_returns(shared);
  if (rules_->deepest.calls > 0) find_calls(shared);

  const std::int64_t most_effort = effort_per_symbol * std::ssize(text_);
  int least = 1;
  while (!candidates_.empty() && candidates_.top().saving >= least && effort_ < most_effort) {
    Candidate best = candidates_.top();
    candidates_.pop();
    if (best.period != 0) {
      if (!is_free(best.first, best.length)) continue;
      effort_ += best.period / 16;
      if (!has_room(best.first, depth_of(best.first, best.period) + Depth{0, 1, 1})) continue;
      take_loop(best);
    } else {
      const std::vector<int> places = places_of(best);
      const int saving = places.empty() ? 0 : call_saving(places[0], best.length, static_cast<int>(places.size()));
      // Nearly the best will do; and once half the effort is spent, so will any.
      const int rival = effort_ > most_effort / 2 ? least : best.saving - best.saving / 32;
      best.saving = saving;
      if (saving < rival) {
        if (saving >= least) candidates_.push(best);
        continue;
      }
      const Symbol call = grammar_->make_call(text(places[0], best.length));
      for (const int start : places) replace(start, best.length, call);
    }
    if (!replacements_.empty()) least = std::max(least, best.saving / 2);
  }
  rewrite();
  return !replacements_.empty();
}

}  // namespace reprise::compiler
