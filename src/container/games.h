// Whole games as an input: discs, ROMs and USF sets.
#pragma once

#include "container/contents.h"

namespace reprise {

/// Nothing if the input is none of them. It is asked first, since a disc must not be read whole.
std::optional<Result<Contents>> read_game(const Input& input);

}  // namespace reprise
