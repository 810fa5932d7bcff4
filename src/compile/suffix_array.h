// Sorted suffixes, through which repeats are found in about linear time.
#pragma once

#include <span>
#include <vector>

namespace reprise::compiler {

/// The starts of all suffixes of `text`, in order. Symbols are small and not negative.
std::vector<int> suffix_array(std::span<const int> text);

/// For each suffix in that order, the length that it shares with the one before.
std::vector<int> shared_prefixes(std::span<const int> text, std::span<const int> order);

/// Finds where the text at a position has occurred before.
class EarlierMatches {
 public:
  struct Match {
    int source = 0;
    int length = 0;
  };

  explicit EarlierMatches(std::vector<int> text);
  /// Takes time in proportion to the length found.
  Match longest(int position) const;

 private:
  std::vector<int> text_;
  std::vector<int> below_;  // the nearest suffixes in sorted order that start earlier, or -1
  std::vector<int> above_;
};

}  // namespace reprise::compiler
