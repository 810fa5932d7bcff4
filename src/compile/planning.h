// From a Score to a Plan whose notes are still in their parts.
#pragma once

#include "compile/casting.h"

namespace reprise::compiler {

/// What is compiled.
struct Piece {
  Score score;
  bool is_from_game = false;
  bool is_seq64 = false;
  std::map<int, std::map<int, Curve>> controllers;  // seq64's, by track and number
  Curve master_volume{-1};
  bool is_direct = false;
  float gain = 1;
};

Plan make_plan(const Piece& piece, const Casting& casting, const Traits& traits, Tick grid, Reports& reports);

}  // namespace reprise::compiler
