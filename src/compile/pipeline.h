// The steps from a Score with its instruments chosen to a sequence that has been played and found right.
#pragma once

#include "compile/planning.h"

namespace reprise::compiler {

struct SizeGoal {
  std::optional<std::size_t> max_size;
  bool exact = false;
};

Result<> check_limits(const Score& score);

/// Fills in the sequence, its figures and the reports.
Result<Compiled> compile_piece(const Piece& piece, const Casting& casting, const Backend& backend, const SizeGoal& goal,
                               const Reports& earlier);

/// Adds the budget, and a warning if the game has no room for the sequence.
void hold_to_budget(Compiled& compiled, const Traits& traits, const SizeGoal& goal);

}  // namespace reprise::compiler
