// The files of a Zelda ROM, unpacked as they are asked for.
#pragma once

#include <map>

#include "container/rom/dmadata.h"
#include "container/rom/tables.h"

namespace reprise::rom {

class ZeldaFiles {
 public:
  ZeldaFiles(ByteView rom, const Dmadata& dmadata, const Codecs& codecs);

  ByteView rom() const { return rom_; }
  const Dmadata& dmadata() const { return *dmadata_; }
  std::uint32_t start_of(Dmadata::Number file) const { return dmadata_->files[file].start; }

  /// Empty if it cannot be read, or if enough has been read to have seen any real game twice.
  ByteView read(std::size_t file);
  /// Why the first file that could not be read could not.
  const std::optional<Error>& damage() const { return damage_; }

  /// In all the files but `except` and those of sound data, and in the space after the last.
  std::vector<Table> tables_outside(std::size_t except);
  std::vector<FontMap> maps_outside(std::size_t except, std::size_t sequences);

 private:
  std::size_t end_of_files() const;

  ByteView rom_;
  const Dmadata* dmadata_;
  const Codecs* codecs_;
  std::map<std::size_t, ByteView> files_;
  std::map<std::size_t, Bytes> unpacked_;
  std::size_t room_;
  std::optional<Error> damage_;
};

}  // namespace reprise::rom
