// A ROM's music as its driver reads it: by adding offsets, with no thought of whether the result looks right. It shares
// no parsing with tables.h, so that a patch is not checked by the code that wrote it.
#pragma once

#include <map>

#include "container/rom/rom.h"

namespace reprise::rom {

class GameView {
 public:
  /// Of `rom.directory` it takes only where each table starts, and from where its entries count.
  static Result<GameView> open(const Rom& rom, const Codecs& codecs);

  /// Those that `file` counts in, unpacked.
  ByteView bytes_of(std::optional<std::size_t> file) const;

  std::size_t song_count() const;
  ByteView sequence(std::size_t song) const;
  /// The offset in the map at which the song's list of fonts ends, and that list.
  std::size_t end_of_list(std::size_t song) const;
  std::vector<int> fonts_of(std::size_t song) const;
  /// With its samples, wherever in the ROM they lie. Nothing if the table lacks it or it does not parse.
  std::optional<audioseq::Font> font(std::size_t number) const;

 private:
  struct Entry {
    std::uint32_t start = 0;
    std::uint32_t size = 0;
    ByteView header;
  };

  explicit GameView(const Rom& rom) : rom_(&rom) {}

  ByteView at(const Place& place) const { return slice(bytes_of(place.file), place.offset); }
  std::size_t count_of(const Table& table) const;
  Entry entry_of(const Table& table, std::size_t number) const;
  audioseq::SampleBank bank(std::size_t number) const;

  const Rom* rom_;
  std::map<std::size_t, Bytes> files_;
};

}  // namespace reprise::rom
