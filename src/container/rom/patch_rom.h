// Puts new songs into a ROM.
#pragma once

#include "container/patch_log.h"
#include "container/rom/rom.h"

namespace reprise::rom {

/// A font that a package brings.
struct NewFont {
  Bytes bytes;
  audioseq::FontHeader header;
  std::vector<audioseq::FontSample> samples;  // those that it brings too; the rest are the game's
};

struct NewSong {
  int number = 0;
  std::string name;  // of its file
  Bytes sequence;
  std::optional<int> font;  // with neither this nor its own, it keeps the fonts of the song that it replaces
  std::optional<NewFont> own_font;
};

/// The longest sequence that plays in most scenes of the unmodified game.
std::size_t heap_room(const audioseq::Dialect& dialect);

/// The new file, in the byte order of the old. It has been read again and found to hold what it should.
Result<Bytes> patch_rom(const Rom& rom, std::span<const NewSong> songs, const Codecs& codecs, PatchLog& log);

Result<> verify_patch(const Rom& before, const Rom& after, std::span<const NewSong> songs, const Codecs& codecs);

/// The offsets in `font` of the headers of `sample`.
std::vector<std::size_t> headers_of(const audioseq::FontSample& sample, ByteView font);

}  // namespace reprise::rom
