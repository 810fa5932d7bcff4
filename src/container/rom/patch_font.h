// Gives a new song its font: one of the ROM's, or one that it brings.
#pragma once

#include "container/rom/editor.h"
#include "container/rom/patch_rom.h"

namespace reprise::rom {

/// Writes the song's list in the map. That of a song with its own font is left empty.
Result<> choose_game_font(Directory& directory, const NewSong& song, PatchLog& log);

/// Comes after all songs have chosen, since a font that they leave unused is free for it.
Result<> put_own_font(RomEditor& editor, const NewSong& song, PatchLog& log);

}  // namespace reprise::rom
