#include "container/rom/tables.h"

#include "audioseq/opcodes.h"
#include "base/limits.h"
#include "base/writer.h"

namespace reprise::rom {
namespace {

constexpr std::size_t row_size = 16;  // of a table's header, and of each entry
constexpr std::size_t block_header_size = 4;
constexpr std::size_t block_entry_size = 8;
constexpr std::size_t most_entries = 256;
constexpr std::size_t most_fonts_each = 16;

TableEntry read_row(BigReader& in) {
  return {in.u32(), in.u32(), audioseq::read_font_header(in.take(audioseq::FontHeader::size))};
}

bool is_plausible(const TableEntry& entry, std::size_t count) {
  constexpr int cartridge = 2;
  constexpr int last_policy = 4;
  if (entry.is_alias() && entry.offset == 0) return true;  // randomizers leave spare entries blank
  return entry.header.medium == cartridge && entry.header.cache_policy <= last_policy &&
         (entry.is_alias() ? entry.offset < count : entry.size < limits::file_bytes);
}

Bytes packed_map(const std::vector<std::vector<int>>& lists) {
  Bytes bytes(2 * lists.size());
  std::map<std::vector<int>, std::size_t> written;
  for (std::size_t i = 0; i < lists.size(); ++i) {
    const auto [record, is_new] = written.try_emplace(lists[i], bytes.size());
    BigWriter(bytes, 2 * i).u16(static_cast<std::int64_t>(record->second));
    if (!is_new) continue;
    bytes.push_back(static_cast<std::uint8_t>(lists[i].size()));
    bytes.insert(bytes.end(), lists[i].begin(), lists[i].end());
  }
  return bytes;
}

}  // namespace

TableEntry Table::resolve(std::size_t number) const {
  if (number >= entries.size()) return {};
  const TableEntry& entry = entries[number];
  if (!entry.is_alias()) return entry;
  const bool leads_on = form == Form::zelda && entry.header.medium != 0 && entry.offset < entries.size();
  return leads_on ? entries[entry.offset] : TableEntry{};
}

ByteView Table::data(ByteView rom, std::size_t number) const {
  return slice(rom, start_of(number), resolve(number).size);
}

std::uint64_t Table::extent() const {
  std::uint64_t end = 0;
  for (const TableEntry& entry : entries) {
    if (!entry.is_alias()) end = std::max(end, std::uint64_t{entry.offset} + entry.size);
  }
  return end;
}

std::size_t Table::size() const {
  return form == Form::zelda ? (entries.size() + 1) * row_size : block_header_size + entries.size() * block_entry_size;
}

bool Table::lists_fonts() const {
  return std::ranges::any_of(entries,
                             [](const TableEntry& entry) { return entry.header.instruments + entry.header.drums > 0; });
}

bool Table::leads_to_sequence(ByteView rom, std::size_t number) const {
  return BigReader(data(rom, number)).u8() == audioseq::usual_opening;
}

int Table::count_sequences(ByteView rom) const {
  int count = 0;
  for (std::size_t i = 0; i < entries.size(); ++i) count += leads_to_sequence(rom, i) ? 1 : 0;
  return count;
}

void Table::write(Bytes& bytes) const {
  BigWriter out(bytes, place.offset + (form == Form::zelda ? row_size : block_header_size));
  for (const TableEntry& entry : entries) {
    out.u32(entry.offset).u32(entry.size);
    if (form == Form::zelda) out.bytes(audioseq::write_font_header(entry.header));
  }
}

int FontMap::highest_font() const {
  int highest = 0;
  for (const std::vector<int>& list : lists) {
    for (const int font : list) highest = std::max(highest, font);
  }
  return highest;
}

bool FontMap::write(Bytes& bytes) const {
  // Other tools count on where the records lie, so they stay there unless one is shared or has grown.
  Bytes map = to_bytes(slice(bytes, place.offset, room));
  for (std::size_t i = 0; i < lists.size(); ++i) {
    BigWriter out(map, BigReader(map, 2 * i).u16());
    out.u8(std::ssize(lists[i]));
    for (const int font : lists[i]) out.u8(font);
  }
  const std::optional<FontMap> reread = read_font_map(map, {}, lists.size());
  if (!reread || reread->lists != lists || map.size() > room) map = packed_map(lists);
  if (map.size() > room) return false;
  BigWriter(bytes, place.offset).bytes(map);
  return true;
}

Table take_table(ByteView bytes, const Place& place, std::size_t count) {
  Table table{.place = place};
  for (BigReader in(bytes, place.offset + row_size); table.entries.size() < count;)
    table.entries.push_back(read_row(in));
  return table;
}

std::optional<Table> read_table(ByteView bytes, const Place& place) {
  BigReader in(bytes, place.offset);
  const std::size_t count = in.u16();
  if (count == 0 || count > most_entries || !all_zero(in.take(row_size - 2)) || in.remaining() < count * row_size)
    return std::nullopt;
  Table table{.place = place};
  while (table.entries.size() < count) {
    if (!is_plausible(table.entries.emplace_back(read_row(in)), count) || table.entries[0].is_alias())
      return std::nullopt;
  }
  return table;
}

std::optional<Table> read_block(ByteView rom, std::size_t offset, int kind) {
  BigReader in(rom, offset);
  if (in.u16() != kind) return std::nullopt;
  const std::size_t count = in.u16();
  const std::size_t list_size = block_header_size + count * block_entry_size;
  if (count == 0 || count > most_entries || BigReader(in).u32() % row_size != 0) return std::nullopt;
  Table table{Table::Form::block, {.offset = offset}, static_cast<std::uint32_t>(offset)};
  while (table.entries.size() < count) {
    const TableEntry& entry = table.entries.emplace_back(TableEntry{in.u32(), in.u32()});
    if (entry.size != 0 && (entry.offset < list_size || entry.size > rom.size())) return std::nullopt;
  }
  if (!in.ok() || table.entries[0].size == 0) return std::nullopt;
  return table;
}

std::optional<FontMap> read_font_map(ByteView bytes, const Place& place, std::size_t sequences) {
  constexpr std::size_t largest_map = 0x1000;
  const ByteView map = slice(bytes, place.offset, largest_map);
  FontMap result{place};
  for (BigReader offsets(map); result.lists.size() < sequences;) {
    BigReader record(map, offsets.u16());
    if (record.position() < 2 * sequences) return std::nullopt;
    const ByteView fonts = record.take(record.u8());
    if (!record.ok() || fonts.size() > most_fonts_each) return std::nullopt;
    result.lists.emplace_back(fonts.begin(), fonts.end());
    result.room = std::max(result.room, std::min(round_up(record.position(), row_size), map.size()));
  }
  if (result.lists.empty() || result.lists[0].empty()) return std::nullopt;
  return result;
}

std::vector<Table> find_tables(ByteView bytes, std::optional<std::size_t> file) {
  std::vector<Table> tables;
  for (std::size_t at = 0; at < bytes.size() && tables.size() < limits::rom_tables; at += row_size) {
    if (std::optional<Table> table = read_table(bytes, {file, at})) tables.push_back(*std::move(table));
  }
  return tables;
}

std::optional<FontMap> find_font_map(ByteView bytes, const Place& near, std::size_t sequences) {
  constexpr std::size_t step = 4;
  constexpr std::size_t reach = 2 * limits::mebibyte;
  for (std::size_t distance = 0; distance < std::min(bytes.size(), reach); distance += step) {
    for (const std::size_t at : {near.offset - std::min(distance, near.offset), near.offset + distance}) {
      if (BigReader(bytes, at).u16() != 2 * sequences) continue;
      if (std::optional<FontMap> map = read_font_map(bytes, {near.file, at}, sequences)) return map;
    }
  }
  return std::nullopt;
}

}  // namespace reprise::rom
