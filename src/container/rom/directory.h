// Where a ROM keeps its music.
#pragma once

#include "container/rom/dmadata.h"
#include "container/rom/tables.h"

namespace reprise::rom {

struct Directory {
  const audioseq::Dialect* dialect = nullptr;
  std::string version;  // if it is a released one
  std::optional<Dmadata> dmadata;
  Table fonts;
  Table sequences;
  Table samples;
  FontMap map;
};

/// `rom` is big-endian. `wanted` overrides what the header says of the game. A ROM of another game is an error with
/// `no_songs` set.
Result<Directory> find_directory(ByteView rom, const audioseq::Dialect* wanted, const Codecs& codecs);

/// The two ways of it.
Result<Directory> find_zelda_directory(ByteView rom, Dmadata dmadata, const Codecs& codecs);
std::optional<Directory> find_mario_directory(ByteView rom);

/// Of the tables in one program: the sequence table, which leads to sequences from one of `bases`, and its companions.
/// Only the sequences' base is set.
std::optional<Directory> match_tables(ByteView rom, ByteView program, std::optional<std::size_t> file,
                                      std::span<const std::uint32_t> bases);

/// Sets the base to the first of `bases` from which the table leads to the most sequences.
void choose_sequence_base(Table& table, ByteView rom, std::span<const std::uint32_t> bases);

}  // namespace reprise::rom
