// All of one game's music data, or as much of it as a file holds.
#pragma once

#include "audioseq/font_reader.h"

namespace reprise::audioseq {

struct LibrarySequence {
  Bytes bytes;             // an alias has a copy
  std::vector<int> fonts;  // the default last
};

struct Library {
  const Dialect* dialect = nullptr;
  std::string name;                        // of the file, for `info`
  std::vector<LibrarySequence> sequences;  // by the game's number
  Fonts fonts;
  std::vector<SampleBank> sample_banks;  // Zelda's, by number, with aliases resolved; a package's font uses them

  /// Null if there is none or it is empty.
  const LibrarySequence* sequence(int number) const;
  /// The two that a font of this game names.
  std::array<SampleBank, 2> banks_of(const FontHeader& header) const;
};

/// Super Mario 64's .ctl, .tbl and sequence file all begin with such a list.
enum class Sm64Block : std::uint8_t { fonts = 1, samples = 2, sequences = 3 };

/// The entries, each cut to what `bytes` hold; nothing if `bytes` do not begin with a list of that kind.
std::optional<std::vector<ByteView>> read_sm64_block(Sm64Block kind, ByteView bytes);

/// A list whose last entry, `number`, is its only one.
Bytes write_sm64_block(Sm64Block kind, int number, ByteView entry);

/// The fonts of a .ctl. `tbl` may be empty, and both may run on past their end. Fonts that do not parse are left out.
Result<Fonts> read_sm64_fonts(ByteView ctl, const SampleBank& tbl);

}  // namespace reprise::audioseq
