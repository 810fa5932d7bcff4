// Reads the routine in Zelda's file `code` that starts the sound driver. It names the four tables by their addresses in
// memory, and then gives three of them the places of Audioseq, Audiobank and Audiotable in the cartridge.
#pragma once

#include "container/rom/mips.h"
#include "container/rom/versions.h"
#include "container/rom/zelda_files.h"

namespace reprise::rom {

/// The first address of the Expansion Pak, which the games leave free and randomizers load their own files to.
constexpr std::uint32_t expansion_start = 0x8040'0000;

/// A place in the cartridge, and the instructions that give it.
struct FileLoad {
  AddressLoad load;
  std::uint32_t start;
};

class ZeldaCode {
 public:
  /// `version` is null for a hack that was built anew.
  ZeldaCode(ZeldaFiles& files, std::size_t file, const ZeldaVersion* version);

  std::size_t file() const { return file_; }
  ByteView bytes() const { return bytes_; }
  const ZeldaVersion* version() const { return version_; }
  const std::vector<AddressLoad>& loads() const { return loads_; }
  /// All in this file that is shaped like a table.
  const std::vector<Table>& tables() const { return tables_; }
  /// Every place in the cartridge that this file names.
  const std::vector<FileLoad>& cartridge_loads() const { return cartridge_loads_; }
  /// Of Audioseq, Audiobank and Audiotable; empty if the routine was not found.
  const std::vector<FileLoad>& file_loads() const { return file_loads_; }

  /// The address by which the routine names `place`, or 0.
  std::uint32_t address_of(const Place& place) const;
  /// The offsets in this file that the routine names.
  std::vector<std::size_t> named_offsets() const;
  bool names_expansion() const;
  /// See Loader::pool_size.
  std::optional<std::size_t> find_pool_size() const;

 private:
  std::optional<std::uint32_t> start_given_by(const AddressLoad& load, const Dmadata& dmadata) const;
  bool are_sound_files(std::span<const FileLoad> three, const ZeldaFiles& files) const;
  void find_file_loads(const ZeldaFiles& files);
  std::optional<std::uint32_t> infer_address() const;
  std::optional<std::size_t> offset_of(std::uint32_t address) const;

  std::size_t file_;
  ByteView bytes_;
  const ZeldaVersion* version_;
  std::vector<AddressLoad> loads_;
  std::vector<Table> tables_;
  std::vector<FileLoad> cartridge_loads_;
  std::vector<FileLoad> file_loads_;
  std::vector<AddressLoad> routine_;  // its loads from memory; if none was found, those of the whole file
  bool has_routine_ = false;
  std::optional<std::uint32_t> address_;  // of this file in memory
};

}  // namespace reprise::rom
