// The notes that a song plays, as the compiler checks them.
#pragma once

#include "akao/song.h"
#include "compile/backend.h"

namespace reprise::akao {

/// Those that start before tick `until`. Any fault of the tracks is an error.
Result<std::vector<compiler::PlayedNote>> listen(const Song& song, Tick until);

}  // namespace reprise::akao
