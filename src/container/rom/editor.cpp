#include "container/rom/editor.h"

#include "base/limits.h"
#include "base/writer.h"
#include "container/rom/yaz0.h"

namespace reprise::rom {

Bytes padded(ByteView bytes) {
  Bytes whole = to_bytes(bytes);
  whole.resize(round_up(whole.size(), load_unit));
  return whole;
}

std::size_t start_of_free_space(ByteView rom, const Directory& directory) {
  constexpr std::size_t margin = 0x1000;  // data that no table lists may end in bytes like the filling
  std::uint64_t listed = program_end;
  for (const Table* table : {&directory.fonts, &directory.sequences, &directory.samples})
    listed = std::max(listed, std::min<std::uint64_t>(table->base + table->extent(), rom.size()));
  for (const DmaFile& file : directory.dmadata.value_or(Dmadata{}).files) {
    if (!file.is_absent()) listed = std::max(listed, std::min<std::uint64_t>(file.end(), rom.size()));
  }
  const std::size_t filling = start_of_filling(rom);
  return round_up(filling <= listed ? listed : filling + margin, load_unit);
}

std::set<std::size_t> files_with_tables(const Directory& directory) {
  std::set<std::size_t> files;
  for (const std::optional<std::size_t> file :
       {directory.loader.file, directory.fonts.place.file, directory.sequences.place.file, directory.samples.place.file,
        directory.map.place.file}) {
    if (file) files.insert(*file);
  }
  return files;
}

RomEditor::RomEditor(ByteView rom, const Directory& directory)
    : rom_(to_bytes(rom)),
      directory_(directory),
      original_size_(rom.size()),
      free_start_(start_of_free_space(rom, directory)) {}

Result<RomEditor> RomEditor::open(ByteView rom, const Directory& directory, const Codecs& codecs) {
  RomEditor editor(rom, directory);
  for (const std::size_t number : files_with_tables(directory)) {
    const DmaFile& file = directory.dmadata->files[number];
    if (file.is_packed() && !starts_with(slice(rom, file.start), yaz0_signature))
      return fail("is an iQue game, whose signed files cannot be changed; patch a cartridge's ROM");
    TRY(editor.programs_[number], read_dma_file(rom, file, codecs));
  }
  return editor;
}

bool RomEditor::release(Table& table, std::size_t number) {
  const TableEntry old = table.resolve(number);
  bool is_shared = table.entries[number].is_alias();
  for (std::size_t i = 0; i < table.entries.size(); ++i) {
    const TableEntry data = table.resolve(i);
    if (i == number || data.size == 0) continue;
    is_shared |= data.offset - old.offset < old.size || old.offset - data.offset < data.size;
    TableEntry& other = table.entries[i];
    if (other.is_alias() && other.offset == number) other = {old.offset, old.size, other.header};
  }
  return is_shared;
}

void RomEditor::overwrite(std::uint32_t start, ByteView bytes) { BigWriter(rom_, start).bytes(bytes); }

std::uint32_t RomEditor::allocate(ByteView bytes) {
  const auto start = static_cast<std::uint32_t>(free_start_);
  free_start_ = BigWriter(rom_, start).bytes(bytes).align(load_unit).position();
  return start;
}

/// In a ROM with no compressed file, virtual and real addresses stay the same.
DmaFile RomEditor::entry_for(std::uint32_t start, std::size_t size) const {
  std::size_t virtual_start = start;
  for (const DmaFile& file : directory_.dmadata->files)
    virtual_start = std::max(virtual_start, round_up(file.virtual_end, load_unit));
  return {static_cast<std::uint32_t>(virtual_start), static_cast<std::uint32_t>(virtual_start + size), start};
}

std::uint32_t RomEditor::store(ByteView bytes) {
  const std::uint32_t start = allocate(bytes);
  if (!directory_.dmadata) return start;
  Dmadata& table = *directory_.dmadata;
  const std::size_t with_end_mark = (table.files.size() + 2) * DmaFile::entry_size;
  if (with_end_mark <= table.files[Dmadata::itself].size() &&
      all_zero(slice(rom_, table.offset + with_end_mark - DmaFile::entry_size, DmaFile::entry_size))) {
    table.files.push_back(entry_for(start, free_start_ - start));
  }
  return start;
}

/// Null unless one file holds all sequences.
DmaFile* RomEditor::audioseq_file() {
  if (!directory_.dmadata) return nullptr;
  for (DmaFile& file : directory_.dmadata->files) {
    const bool holds_all = file.start == directory_.sequences.base && directory_.sequences.extent() <= file.size();
    if (holds_all && !file.is_packed() && file.end() <= rom_.size()) return &file;
  }
  return nullptr;
}

bool RomEditor::move_audioseq(DmaFile& file) {
  const std::vector<AddressLoad>& loads = directory_.loader.audioseq;
  if (loads.empty()) return false;
  const std::uint32_t start = allocate(to_bytes(slice(rom_, file.start, file.size())));
  for (const AddressLoad& load : loads) set_address(code(), load, start);
  notes_.push_back(fmt::format("moved Audioseq from 0x{:X} to 0x{:X}", file.start, start));
  file = entry_for(start, free_start_ - start);
  directory_.sequences.base = start;
  return true;
}

std::uint32_t RomEditor::add_sequence(ByteView sequence) {
  DmaFile* const file = audioseq_file();
  const bool is_last =
      file != nullptr && file->end() == free_start_ && entry_for(0, 0).virtual_start == file->virtual_end;
  // The driver adds an entry's offset to the base and looks no further, so a sequence may also lie anywhere else.
  if (file == nullptr || (!is_last && !move_audioseq(*file))) return store(sequence) - directory_.sequences.base;
  const std::uint32_t offset = allocate(sequence) - file->start;
  file->virtual_end = static_cast<std::uint32_t>(file->virtual_start + (free_start_ - file->start));
  return offset;
}

void RomEditor::write_program(DmaFile& file, const Bytes& program) {
  if (!file.is_packed()) return overwrite(file.start, program);
  const std::size_t room = file.packed_end - file.start;
  Bytes packed = repack_yaz0(slice(rom_, file.start, room), program, room);
  if (packed.size() <= room) {
    packed.resize(room);
    return overwrite(file.start, packed);
  }
  const std::uint32_t start = allocate(packed);
  notes_.push_back(fmt::format("moved the recompressed code from 0x{:X} to 0x{:X}", file.start, start));
  file.start = start;
  file.packed_end = static_cast<std::uint32_t>(free_start_);
}

Result<Rom> RomEditor::finish(Cic cic, std::vector<std::string>& notes) && {
  constexpr std::size_t growth_step = 4 * limits::mebibyte;
  directory_.sequences.write(bytes_at(directory_.sequences.place));
  directory_.fonts.write(bytes_at(directory_.fonts.place));
  directory_.samples.write(bytes_at(directory_.samples.place));
  if (!directory_.map.write(bytes_at(directory_.map.place)))
    return fail("its map from songs to fonts has no room for another font; choose a font that some song has");
  for (const auto& [number, program] : programs_) write_program(directory_.dmadata->files[number], program);
  if (directory_.dmadata) write_dmadata(rom_, *directory_.dmadata);
  if (rom_.size() > original_size_) {
    if (rom_.size() > largest_cartridge) return fail("has no free space left, and is as large as a cartridge can be");
    rom_.resize(round_up(rom_.size(), growth_step));
    notes_.push_back(fmt::format("enlarged the ROM to {} MiB", rom_.size() / limits::mebibyte));
  }
  overwrite(checksum_field, checksum(rom_, cic));
  notes.insert(notes.end(), notes_.begin(), notes_.end());
  return Rom{.bytes = std::make_shared<const Bytes>(std::move(rom_)), .directory = std::move(directory_)};
}

}  // namespace reprise::rom
