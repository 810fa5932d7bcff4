// Learns where a game takes its music from by following what its code does with each address. It never looks at the
// data, so it is a second opinion beside the search for tables, which goes by their shape.
#pragma once

#include <optional>

#include "reprise/result.hpp"

namespace reprise::rom {

/// Empty where the code works it out in a way that was not followed.
using KnownAddress = std::optional<std::uint32_t>;

struct LoadedTable {
  KnownAddress table;  // in memory for Zelda, and in the cartridge for Super Mario 64
  KnownAddress base;   // in the cartridge, from which its entries count
};

struct LoaderRun {
  LoadedTable sequences;
  LoadedTable fonts;
  LoadedTable samples;
  KnownAddress map;
  std::optional<std::size_t> map_bytes;  // that are loaded
};

/// One for each routine in `code` that acts as that game's does when it starts the sound driver.
std::vector<LoaderRun> run_zelda_loaders(ByteView code);
std::vector<LoaderRun> run_mario_loaders(ByteView code);

}  // namespace reprise::rom
