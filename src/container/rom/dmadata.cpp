#include "container/rom/dmadata.h"

#include "base/limits.h"
#include "base/writer.h"
#include "container/rom/image.h"
#include "container/rom/yaz0.h"

namespace reprise::rom {
namespace {

DmaFile read_entry(ByteView rom, std::size_t table, std::size_t number) {
  BigReader in(rom, table + number * DmaFile::entry_size);
  return {in.u32(), in.u32(), in.u32(), in.u32()};
}

/// The first three files are the header, the boot code and the table itself.
bool starts_table(ByteView rom, std::size_t at) {
  const DmaFile header = read_entry(rom, at, 0);
  return header.virtual_end != 0 && header == DmaFile{.virtual_end = header.virtual_end} &&
         read_entry(rom, at, 1).virtual_start == header.virtual_end && read_entry(rom, at, Dmadata::itself).start == at;
}

}  // namespace

std::optional<Dmadata> find_dmadata(ByteView rom) {
  for (std::size_t at = header_size; at < std::min(rom.size(), program_end); at += DmaFile::entry_size) {
    if (!starts_table(rom, at)) continue;
    Dmadata table{at};
    while (table.files.size() < limits::rom_files && read_entry(rom, at, table.files.size()) != DmaFile{})
      table.files.push_back(read_entry(rom, at, table.files.size()));
    if (table.files.size() > Dmadata::audiotable) return table;
  }
  return std::nullopt;
}

void write_dmadata(Bytes& rom, const Dmadata& table) {
  BigWriter out(rom, table.offset);
  for (const DmaFile& file : table.files)
    out.u32(file.virtual_start).u32(file.virtual_end).u32(file.start).u32(file.packed_end);
}

Result<Bytes> read_dma_file(ByteView rom, const DmaFile& file, const Codecs& codecs) {
  if (file.is_absent()) return Bytes{};
  if (file.end() < file.start || file.end() > rom.size())
    return fail("the file at 0x{:X} ends beyond the ROM, which is cut short; dump it again", file.start);
  const ByteView stored = slice(rom, file.start, file.end() - file.start);
  if (!file.is_packed()) return to_bytes(stored);
  const std::size_t limit = std::min<std::size_t>(file.size(), limits::unpacked_bytes);
  const std::string place = fmt::format("the file at 0x{:X}", file.start);
  if (!starts_with(stored, yaz0_signature))
    return within(place, codecs.inflate(stored, Codecs::Stream::raw, limit));  // iQue
  if (BigReader(stored, yaz0_signature.size()).u32() > limit) return fail("{} is larger than its entry says", place);
  return within(place, unpack_yaz0(stored));
}

}  // namespace reprise::rom
