// Holds a patched ROM against the old one and the songs that went into it.
#pragma once

#include "container/rom/patch_rom.h"

namespace reprise::rom {

/// `after.directory` says where the patch took the tables to be. No search is made for them: the ROM's own code is
/// followed to see whether the game agrees, and the log gets a word if that code cannot be followed.
Result<> verify_patch(const Rom& before, const Rom& after, std::span<const NewSong> songs, const Codecs& codecs,
                      PatchLog& log);

}  // namespace reprise::rom
