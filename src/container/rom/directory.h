// Where a ROM keeps its music.
#pragma once

#include "container/rom/dmadata.h"
#include "container/rom/mips.h"
#include "container/rom/tables.h"

namespace reprise::rom {

/// The parts of Zelda's start-up code that must follow when something moves or grows.
struct Loader {
  std::optional<std::size_t> file;       // that holds it, which is called `code`
  std::vector<AddressLoad> audioseq;     // none if it takes that address from the file table
  std::vector<AddressLoad> map;          // of the map's address in memory
  std::optional<std::size_t> pool_size;  // the offset of the word that sizes the pool with the list of fonts in it
};

struct Directory {
  const audioseq::Dialect* dialect = nullptr;
  std::string version;  // if it is a released one
  std::optional<Dmadata> dmadata;
  Table fonts;
  Table sequences;
  Table samples;
  FontMap map;
  Loader loader;
  bool is_randomized = false;
  /// Why the game may be reading other tables than these. A ROM that has any is not patched.
  Warnings doubts;
};

/// `rom` is big-endian. `wanted` overrides what the header says of the game. A ROM of another game is an error with
/// `no_songs` set.
Result<Directory> find_directory(ByteView rom, const audioseq::Dialect* wanted, const Codecs& codecs);

/// The three ways of it.
Result<Directory> find_zelda_directory(ByteView rom, Dmadata dmadata, const Codecs& codecs);
std::optional<Directory> find_mario_directory(ByteView rom);
std::optional<Directory> find_shindou_directory(ByteView rom);

/// By shape alone. Of the tables in one program: the sequence table, which leads to sequences from one of `bases`, and
/// its companions. Only the sequences' base is set.
std::optional<Directory> match_tables(ByteView rom, ByteView program, std::optional<std::size_t> file,
                                      std::span<const std::uint32_t> bases);

/// Those of `bases` from which the table leads to the most sequences, or the first if it leads to none.
std::vector<std::uint32_t> best_sequence_bases(Table table, ByteView rom, std::span<const std::uint32_t> bases);

}  // namespace reprise::rom
