// Changes a ROM so that the game still finds everything: free space, moved files, recompression and the checksum.
#pragma once

#include <set>

#include "container/rom/rom.h"

namespace reprise::rom {

/// The games load whole multiples of this.
constexpr std::size_t load_unit = 16;

Bytes padded(ByteView bytes);

/// Zelda's file `code`, and any other that holds a table.
std::set<std::size_t> files_with_tables(const Directory& directory);

/// Past all that the tables list, and all else that is not filling.
std::size_t start_of_free_space(ByteView rom, const Directory& directory);

class RomEditor {
 public:
  /// `rom` is big-endian.
  static Result<RomEditor> open(ByteView rom, const Directory& directory, const Codecs& codecs);

  /// Its tables may be changed at will; finish() writes them.
  Directory& directory() { return directory_; }
  ByteView rom() const { return rom_; }
  /// Those that `place` counts in.
  Bytes& bytes_at(const Place& place) { return place.file ? programs_.at(*place.file) : rom_; }
  Bytes& code() { return bytes_at({directory_.loader.file}); }

  /// Leaves the data of entry `number` to the others that share it, and says whether there are any.
  static bool release(Table& table, std::size_t number);

  void overwrite(std::uint32_t start, ByteView bytes);
  /// Puts `bytes` in free space, as a file of their own if the file table has room. Returns where they start.
  std::uint32_t store(ByteView bytes);
  /// Puts a sequence at the end of Audioseq, which moves to make room. Returns its offset for the sequence table.
  std::uint32_t add_sequence(ByteView sequence);

  /// `notes` gets a line for each thing that has moved or grown.
  Result<Rom> finish(Cic cic, std::vector<std::string>& notes) &&;

 private:
  RomEditor(ByteView rom, const Directory& directory);

  std::uint32_t allocate(ByteView bytes);
  DmaFile entry_for(std::uint32_t start, std::size_t size) const;
  DmaFile* audioseq_file();
  bool move_audioseq(DmaFile& file);
  void write_program(DmaFile& file, const Bytes& program);

  Bytes rom_;
  Directory directory_;
  std::map<std::size_t, Bytes> programs_;  // the files that hold the tables, unpacked
  std::size_t original_size_;
  std::size_t free_start_;
  std::vector<std::string> notes_;
};

}  // namespace reprise::rom
