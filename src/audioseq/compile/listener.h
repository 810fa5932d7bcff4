// The notes that a sequence plays, as the compiler checks them.
#pragma once

#include "audioseq/song.h"
#include "compile/backend.h"

namespace reprise::audioseq {

/// Those that start before tick `until`. Any fault of the scripts is an error.
Result<std::vector<compiler::PlayedNote>> listen(const Song& song, Tick until);

}  // namespace reprise::audioseq
