#include "compile/suffix_array.h"

#include <algorithm>
#include <numeric>

namespace reprise::compiler {

// Prefix doubling, with a counting sort for each round.
std::vector<int> suffix_array(std::span<const int> text) {
  const int size = static_cast<int>(text.size());
  if (size == 0) return {};
  std::vector<int> rank(text.begin(), text.end());
  std::vector<int> order(size);
  std::vector<int> by_second_half(size);
  std::vector<int> starts;
  std::iota(by_second_half.begin(), by_second_half.end(), 0);
  int ranks = *std::ranges::max_element(text) + 1;
  for (int half = 0;; half = std::max(1, 2 * half)) {
    starts.assign(ranks + 1, 0);
    for (const int each : rank) ++starts[each + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const int suffix : by_second_half) order[starts[rank[suffix]]++] = suffix;

    const auto halves = [&](int suffix) {
      return std::pair(rank[suffix], suffix + half < size ? rank[suffix + half] : -1);
    };
    std::vector<int>& next_rank = by_second_half;
    ranks = 1;
    next_rank[order[0]] = 0;
    for (int i = 1; i < size; ++i) next_rank[order[i]] = halves(order[i]) == halves(order[i - 1]) ? ranks - 1 : ranks++;
    if (ranks == size) return order;
    rank.swap(next_rank);

    const int next_half = std::max(1, 2 * half);
    by_second_half.clear();
    for (int suffix = std::max(0, size - next_half); suffix < size; ++suffix) by_second_half.push_back(suffix);
    for (const int suffix : order) {
      if (suffix >= next_half) by_second_half.push_back(suffix - next_half);
    }
  }
}

// Kasai's method: dropping a suffix's first symbol shortens its match by one at most.
std::vector<int> shared_prefixes(std::span<const int> text, std::span<const int> order) {
  const int size = static_cast<int>(text.size());
  std::vector<int> place(size);
  std::vector<int> shared(size);
  for (int i = 0; i < size; ++i) place[order[i]] = i;
  for (int suffix = 0, length = 0; suffix < size; ++suffix, length = std::max(0, length - 1)) {
    if (place[suffix] == 0) {
      length = 0;
      continue;
    }
    const int other = order[place[suffix] - 1];
    while (std::max(suffix, other) + length < size && text[suffix + length] == text[other + length]) ++length;
    shared[place[suffix]] = length;
  }
  return shared;
}

EarlierMatches::EarlierMatches(std::vector<int> text)
    : text_(std::move(text)), below_(text_.size(), -1), above_(text_.size(), -1) {
  std::vector<int> rising;
  for (const int suffix : suffix_array(text_)) {
    for (; !rising.empty() && rising.back() > suffix; rising.pop_back()) above_[rising.back()] = suffix;
    if (!rising.empty()) below_[suffix] = rising.back();
    rising.push_back(suffix);
  }
}

EarlierMatches::Match EarlierMatches::longest(int position) const {
  Match best;
  for (const int source : {below_[position], above_[position]}) {
    if (source < 0) continue;
    const auto from = text_.begin() + position;
    const auto length = static_cast<int>(std::mismatch(from, text_.end(), text_.begin() + source).first - from);
    if (length > best.length) best = {source, length};
  }
  return best;
}

}  // namespace reprise::compiler
