#include "container/rom/zelda_files.h"

#include "base/limits.h"
#include "base/writer.h"

namespace reprise::rom {
namespace {

constexpr std::size_t first_other_file = Dmadata::audiotable + 1;

template <class Found>
void add_some(std::vector<Found>& all, std::vector<Found> found) {
  if (all.size() < limits::rom_tables) std::ranges::move(found, std::back_inserter(all));
}

}  // namespace

ZeldaFiles::ZeldaFiles(ByteView rom, const Dmadata& dmadata, const Codecs& codecs)
    : rom_(rom), dmadata_(&dmadata), codecs_(&codecs), room_(limits::unpacked_bytes) {}

ByteView ZeldaFiles::read(std::size_t file) {
  if (const auto known = files_.find(file); known != files_.end()) return known->second;
  if (file >= dmadata_->files.size()) return {};
  const DmaFile& entry = dmadata_->files[file];
  if (entry.is_absent() || entry.size() > room_) return {};
  room_ -= entry.size();
  if (!entry.is_packed() && entry.end() <= rom_.size()) return files_[file] = slice(rom_, entry.start, entry.size());

  Result<Bytes> bytes = read_dma_file(rom_, entry, *codecs_);
  if (!bytes && !damage_) damage_ = bytes.error();
  unpacked_[file] = std::move(bytes).value_or(Bytes{});
  return files_[file] = unpacked_[file];
}

std::size_t ZeldaFiles::end_of_files() const {
  std::uint64_t end = 0;
  for (const DmaFile& file : dmadata_->files) {
    if (!file.is_absent()) end = std::max(end, file.end());
  }
  return round_up(std::min<std::uint64_t>(end, rom_.size()), Table::row_size);
}

std::vector<Table> ZeldaFiles::tables_outside(std::size_t except) {
  std::vector<Table> tables;
  for (std::size_t file = first_other_file; file < dmadata_->files.size(); ++file) {
    if (file != except) add_some(tables, find_tables(read(file), file));
  }
  add_some(tables, find_tables(rom_, std::nullopt, end_of_files()));
  return tables;
}

std::vector<FontMap> ZeldaFiles::maps_outside(std::size_t except, std::size_t sequences) {
  std::vector<FontMap> maps;
  for (std::size_t file = first_other_file; file < dmadata_->files.size(); ++file) {
    if (file != except) add_some(maps, find_font_maps(read(file), {file}, sequences));
  }
  add_some(maps, find_font_maps(rom_, {.offset = end_of_files()}, sequences));
  return maps;
}

}  // namespace reprise::rom
