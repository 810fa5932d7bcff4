// The indexes of a game's music data, and how to know them by their shape.
#pragma once

#include "audioseq/font_reader.h"

namespace reprise::rom {

struct Place {
  std::optional<std::size_t> file;  // in dmadata, once unpacked; without one, the offset is the ROM's
  std::size_t offset = 0;
  std::uint32_t address = 0;  // by which the game's code names it, in memory or in the cartridge; 0 if it does not

  bool is_named() const { return address != 0; }
};

/// Which pool of the heap an entry is loaded into. Fanfares have the persistent one, and music the temporary one.
enum CachePolicy : std::uint8_t { permanent, persistent, temporary };

struct TableEntry {
  std::uint32_t offset = 0;  // from the table's base; for an alias, the number of the entry that it stands for
  std::uint32_t size = 0;
  audioseq::FontHeader header;  // of which sequences and sample banks have only the medium and the cache policy

  bool is_alias() const { return size == 0; }
};

/// Of fonts, sequences or sample banks.
struct Table {
  static constexpr std::size_t row_size = 16;  // of Zelda's header, and of each entry

  enum class Form : std::uint8_t {
    zelda,  // in the program, with 16 bytes to an entry
    block,  // before its data, with offsets and sizes only: Super Mario 64 before Shindou
  };

  Form form = Form::zelda;
  Place place;
  std::uint32_t base = 0;  // in the ROM
  std::vector<TableEntry> entries;

  /// The entry that holds the data of `number`. Its size is 0 if there is none.
  TableEntry resolve(std::size_t number) const;
  /// In the ROM. The console adds in 32 bits, so an offset may also lead backwards.
  std::uint32_t start_of(std::size_t number) const { return base + resolve(number).offset; }
  ByteView data(ByteView rom, std::size_t number) const;
  /// The offset at which the last data ends.
  std::uint64_t extent() const;
  /// Of the table itself, in bytes.
  std::size_t size() const;
  bool lists_fonts() const;
  /// As opposed to sample banks, whose table is alike but short.
  bool lists_sequences() const;
  /// True if the entry's data begins as nearly all sequences do.
  bool leads_to_sequence(ByteView rom, std::size_t number) const;
  int count_sequences(ByteView rom) const;
  bool leads_to_sequences(ByteView rom) const { return 2 * count_sequences(rom) >= std::ssize(entries); }

  /// `bytes` are those that `place` counts in.
  void write(Bytes& bytes) const;
};

/// Which fonts each sequence has, the default last.
struct FontMap {
  Place place;
  std::vector<std::vector<int>> lists;
  std::size_t size = 0;  // in bytes, as it was read
  std::size_t room = 0;  // with the padding that follows

  int highest_font() const;
  /// True if most sequences have a font, and only fonts below `count`.
  bool suits_fonts(std::size_t count) const;
  /// Counts the padding after it as room, up to `limit` bytes in all.
  void claim_padding(ByteView bytes, std::size_t limit);
  /// False if the lists do not fit.
  bool write(Bytes& bytes) const;
};

/// These return nothing unless `bytes` have the shape of one at `place`.
std::optional<Table> read_table(ByteView bytes, const Place& place);
std::optional<Table> read_block(ByteView rom, std::size_t offset, int kind);
std::optional<FontMap> read_font_map(ByteView bytes, const Place& place, std::size_t sequences);

/// A table whose shape need not be right, with `count` entries.
Table take_table(ByteView bytes, const Place& place, std::size_t count);

std::vector<Table> find_tables(ByteView bytes, std::optional<std::size_t> file, std::size_t start = 0);
/// Those from `start` on whose lists directly follow their offsets, as the games' own tools lay them out.
std::vector<FontMap> find_font_maps(ByteView bytes, const Place& start, std::size_t sequences);

}  // namespace reprise::rom
