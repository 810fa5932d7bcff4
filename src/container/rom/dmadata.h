// Zelda's table of files.
#pragma once

#include "base/result.h"
#include "reprise/host.hpp"

namespace reprise::rom {

struct DmaFile {
  static constexpr std::size_t entry_size = 16;

  std::uint32_t virtual_start = 0;  // where it would lie if no file were compressed
  std::uint32_t virtual_end = 0;
  std::uint32_t start = 0;
  std::uint32_t packed_end = 0;  // 0 if it is stored plain

  std::uint32_t size() const { return virtual_end - virtual_start; }
  bool is_absent() const { return start == UINT32_MAX; }
  bool is_packed() const { return packed_end != 0; }
  std::uint64_t end() const { return is_packed() ? packed_end : std::uint64_t{start} + size(); }
  bool operator==(const DmaFile&) const = default;
};

struct Dmadata {
  /// Files that have the same number in every version.
  enum Number : std::uint8_t { itself = 2, audiobank, audioseq, audiotable };

  std::size_t offset = 0;
  std::vector<DmaFile> files;
};

std::optional<Dmadata> find_dmadata(ByteView rom);
void write_dmadata(Bytes& rom, const Dmadata& table);

/// Unpacked.
Result<Bytes> read_dma_file(ByteView rom, const DmaFile& file, const Codecs& codecs);

}  // namespace reprise::rom
