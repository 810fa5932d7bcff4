// Compiling to AKAO.
#pragma once

#include "akao/bank.h"
#include "compile/backend.h"

namespace reprise::akao {

/// `sets` are the game's that the song will be played with; there may be none.
std::unique_ptr<compiler::Backend> make_backend(const Dialect& dialect, const SampleSets& sets, const GameTarget& game,
                                                std::optional<int> id);

}  // namespace reprise::akao
