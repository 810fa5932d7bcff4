// Puts new songs into a ROM.
#pragma once

#include "container/patch_log.h"
#include "container/rom/rom.h"
#include "container/rom/slot.h"

namespace reprise::rom {

/// A font that a song brings: from a package for Zelda, or from a .ctl and its .tbl for Super Mario 64.
struct NewFont {
  Bytes bytes;
  audioseq::FontHeader header;
  std::vector<audioseq::FontSample> samples;  // those that it brings too; the rest are the game's
  audioseq::FontLayout layout = audioseq::FontLayout::zelda;
};

struct NewSong {
  Slot slot;
  std::string name;  // of its file
  Bytes sequence;
  std::optional<int> font;  // with neither this nor its own, it keeps the fonts of the song that it replaces
  std::optional<NewFont> own_font;
};

/// An error if the game may be reading other tables than those that were found.
Result<> check_patchable(const Directory& directory);

/// The new file, in the byte order of the old. It has passed verify_patch().
Result<Bytes> patch_rom(const Rom& rom, std::span<const NewSong> songs, const Codecs& codecs, PatchLog& log);

}  // namespace reprise::rom
