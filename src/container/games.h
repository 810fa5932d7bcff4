// Whole games as an input: discs, ROMs and USF sets.
#pragma once

#include "container/contents.h"

namespace reprise {

/// Nothing if the input is none of them. It is asked first, since a disc must not be read whole.
std::optional<Result<Contents>> read_game(const Input& input);

/// The files under `folder`, but each game once: a copied disc is its SYSTEM.CNF, and an image has no need of its .cue.
std::vector<std::string> inputs_under(const FileSystem& files, const std::string& folder);

}  // namespace reprise
