// The music tables in the saved memory of a Zelda rip, which holds neither the file table nor the packed code.
#pragma once

#include "base/limits.h"
#include "base/reader.h"
#include "container/rom/directory.h"

namespace reprise::rom {

/// The console's memory, big-endian. A rip keeps only the words that its songs read, and the others are 0.
class Memory {
 public:
  static constexpr std::uint32_t first_address = 0x8000'0000;
  static constexpr std::uint32_t size = 8 * limits::mebibyte;

  explicit Memory(ByteView bytes) : bytes_(bytes) {}

  static bool is_pointer(std::uint32_t word) { return word > first_address && word - first_address < size; }
  std::uint32_t end() const { return first_address + static_cast<std::uint32_t>(bytes_.size()); }
  ByteView from(std::uint32_t address) const { return slice(bytes_, address - first_address); }
  BigReader at(std::uint32_t address) const { return BigReader(from(address)); }

 private:
  ByteView bytes_;
};

struct SavedTables {
  /// The driver has turned the tables' offsets into addresses in the ROM, so their bases are 0.
  Directory directory;
  std::uint32_t font_table = 0;  // its address
  std::uint32_t font_list = 0;   // the address of the driver's own list of fonts; 0 if no pointer to it is kept
};

/// Through the driver's pointers to them, wherever those are; or else where a released version has them.
std::optional<SavedTables> find_saved_tables(ByteView rom, const Memory& memory);

}  // namespace reprise::rom
