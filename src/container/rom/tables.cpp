#include "container/rom/tables.h"

#include "audioseq/opcodes.h"
#include "base/limits.h"
#include "base/writer.h"
#include "container/rom/image.h"

namespace reprise::rom {
namespace {

constexpr std::size_t row_size = Table::row_size;
constexpr std::size_t block_count_field = 2;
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

/// The bytes that fill an extended ROM make a map too, of one list that all share: 01 01 is an offset, a count and a
/// font. In a real one the lists start right after the offsets, or else each song has a list of its own.
bool has_map_offsets(ByteView map, std::size_t sequences) {
  std::vector<std::size_t> offsets;
  for (BigReader in(map); offsets.size() < sequences;) offsets.push_back(in.u16());
  const bool is_tight = std::ranges::min(offsets) == 2 * sequences;
  const bool rises = std::ranges::adjacent_find(offsets, std::greater_equal{}) == offsets.end();
  return is_tight || (rises && sequences > 1);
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

bool Table::lists_sequences() const {
  constexpr std::size_t most_sample_banks = 24;
  return !lists_fonts() && entries.size() > most_sample_banks;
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
  BigWriter(bytes, place.offset + (form == Form::zelda ? 0 : block_count_field)).u16(std::ssize(entries));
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

bool FontMap::suits_fonts(std::size_t count) const {
  const auto is_sound = [&](const std::vector<int>& list) {
    return !list.empty() && std::cmp_less(std::ranges::max(list), count);
  };
  return 2 * std::ranges::count_if(lists, is_sound) > std::ssize(lists);
}

void FontMap::claim_padding(ByteView bytes, std::size_t limit) {
  const auto is_padding = [](ByteView row) { return row.size() == row_size && is_one_value(row); };
  while (room + row_size <= limit && is_padding(slice(bytes, place.offset + room, row_size))) room += row_size;
}

bool FontMap::write(Bytes& bytes) const {
  // Other tools count on where the records lie, so they stay there unless one is shared or has grown.
  Bytes map = to_bytes(slice(bytes, place.offset, size));
  for (std::size_t i = 0; i < lists.size(); ++i) {
    BigWriter out(map, BigReader(map, 2 * i).u16());
    out.u8(std::ssize(lists[i]));
    for (const int font : lists[i]) out.u8(font);
  }
  const std::optional<FontMap> reread = read_font_map(map, {}, lists.size());
  if (!reread || reread->lists != lists || map.size() > size) map = packed_map(lists);
  if (map.size() > room) return false;
  map.resize(std::max(round_up(map.size(), row_size), size));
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
  if (count == 0 || count > most_entries || BigReader(in).u32() % sizeof(std::uint32_t) != 0) return std::nullopt;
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
    result.size = std::max(result.size, std::min(round_up(record.position(), row_size), map.size()));
  }
  if (result.lists.empty() || result.lists[0].empty() || !has_map_offsets(map, sequences)) return std::nullopt;
  result.room = result.size;
  return result;
}

std::vector<Table> find_tables(ByteView bytes, std::optional<std::size_t> file, std::size_t start) {
  std::vector<Table> tables;
  for (std::size_t at = start; at < bytes.size() && tables.size() < limits::rom_tables; at += row_size) {
    if (std::optional<Table> table = read_table(bytes, {file, at})) tables.push_back(*std::move(table));
  }
  return tables;
}

std::vector<FontMap> find_font_maps(ByteView bytes, const Place& start, std::size_t sequences) {
  constexpr std::size_t step = 4;
  std::vector<FontMap> maps;
  for (std::size_t at = start.offset; at < bytes.size() && maps.size() < limits::rom_tables; at += step) {
    if (BigReader(bytes, at).u16() != 2 * sequences) continue;
    if (std::optional<FontMap> map = read_font_map(bytes, {start.file, at}, sequences)) maps.push_back(*std::move(map));
  }
  return maps;
}

}  // namespace reprise::rom
