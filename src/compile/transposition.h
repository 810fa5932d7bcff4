// Writing a transposed repeat with the same notes as its model, so that it can become a call or a loop.
#pragma once

#include <functional>

#include "compile/backend.h"

namespace reprise::compiler {

/// Sets each note's transposition so that what is written lies in `written`. Runs of at least `shortest` notes that
/// have been played before in another key are written as they were then; 0 looks for none.
void choose_transpositions(Plan& plan, KeyRange written, int shortest);

/// The smallest of the sequences that `write` makes with a few such choices: what pays depends on the music.
Bytes smallest_transposed(Plan plan, KeyRange written, const std::function<Bytes(const Plan&)>& write);

}  // namespace reprise::compiler
