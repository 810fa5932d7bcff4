// A ROM as a library of music.
#pragma once

#include "audioseq/library.h"
#include "container/contents.h"
#include "container/rom/directory.h"
#include "container/rom/image.h"

namespace reprise::rom {

struct Rom {
  std::shared_ptr<const Bytes> bytes;       // big-endian
  ByteOrder order = ByteOrder::big_endian;  // of the file
  Directory directory;
  bool is_whole = true;  // as opposed to a rip
};

/// The file's bytes, or those of the ROM in it if it is a zip archive. Nothing if it is no ROM.
std::optional<Result<Bytes>> read_rom_file(const Input& input);

Result<Rom> open_rom(const Input& input, Bytes file);

/// Null if the user gave no dialect, or none of the Nintendo 64.
const audioseq::Dialect* wanted_dialect(const Input& input);

audioseq::Library read_library(const Rom& rom, const std::string& name);

/// Every sequence but the programs for sound effects.
Contents contents_of(const Rom& rom, const std::string& name);

}  // namespace reprise::rom
