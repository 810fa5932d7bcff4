#include "container/rom/usf_tables.h"

#include "container/rom/versions.h"

namespace reprise::rom {
namespace {

constexpr std::size_t row_size = 16;
constexpr std::size_t most_sequences = 128;  // that the driver keeps a status for
constexpr std::size_t most_fonts = 48;
constexpr std::size_t most_sample_banks = 8;

/// Where the tables are. Both games' drivers keep these fields in this order, the count as 16 bits.
struct Addresses {
  std::uint32_t sequences = 0;
  std::uint32_t fonts = 0;
  std::uint32_t samples = 0;
  std::uint32_t map = 0;
  std::size_t sequence_count = 0;
  std::uint32_t font_list = 0;
};

Addresses addresses_of(const ZeldaVersion& version) {
  return {.sequences = version.code_address + version.sequences,
          .fonts = version.code_address + version.fonts,
          .samples = version.code_address + version.samples,
          .map = version.code_address + version.map,
          .sequence_count = (version.samples - version.sequences) / row_size - 1};
}

/// Nothing unless `address` holds four pointers to different places, and then a count.
std::optional<Addresses> driver_pointers_at(const Memory& memory, std::uint32_t address) {
  BigReader in = memory.at(address);
  std::array<std::uint32_t, 4> tables{};
  for (std::uint32_t& table : tables) {
    table = in.u32();
    if (!Memory::is_pointer(table) || table % 4 != 0 || std::ranges::count(tables, table) > 1) return std::nullopt;
  }
  const std::size_t count = in.u16();
  const std::uint32_t font_list = in.skip(2).u32();
  if (count == 0 || count > 2 * most_sequences) return std::nullopt;
  return Addresses{tables[0], tables[1], tables[2], tables[3], count, Memory::is_pointer(font_list) ? font_list : 0};
}

/// A table's own count is seldom kept, so it runs to the next of the tables, with `most` rows at the most.
Table saved_table(const Memory& memory, const Addresses& addresses, std::uint32_t start, std::size_t most) {
  std::size_t count = most;
  for (const std::uint32_t other : {addresses.sequences, addresses.fonts, addresses.samples, addresses.map}) {
    if (other >= start + row_size) count = std::min(count, (other - start) / row_size - 1);
  }
  if (const std::size_t stated = memory.at(start).u16(); stated != 0) count = std::min(count, stated);
  Table table = take_table(memory.from(start), {}, count);
  for (TableEntry& entry : table.entries) {
    if (entry.offset != 0) entry.header.medium = audioseq::FontHeader{}.medium;
  }
  return table;
}

FontMap saved_map(const Memory& memory, const Addresses& addresses) {
  constexpr std::size_t most_fonts_each = 16;
  FontMap map;
  for (BigReader offsets = memory.at(addresses.map); map.lists.size() < addresses.sequence_count;) {
    const std::uint32_t offset = offsets.u16();
    BigReader record = memory.at(addresses.map + offset);
    const std::size_t count = offset < 2 * addresses.sequence_count ? 0 : record.u8();
    const ByteView fonts = record.take(count > most_fonts_each ? 0 : count);
    map.lists.emplace_back(fonts.begin(), fonts.end());
  }
  return map;
}

SavedTables tables_at(const Memory& memory, const Addresses& addresses) {
  return {.directory = {.fonts = saved_table(memory, addresses, addresses.fonts, most_fonts),
                        .sequences = saved_table(memory, addresses, addresses.sequences, addresses.sequence_count),
                        .samples = saved_table(memory, addresses, addresses.samples, most_sample_banks),
                        .map = saved_map(memory, addresses)},
          .font_table = addresses.fonts,
          .font_list = addresses.font_list};
}

int count_songs(ByteView rom, const Directory& directory) {
  int count = 0;
  for (std::size_t song = 0; song < directory.map.lists.size(); ++song)
    count += directory.sequences.leads_to_sequence(rom, song) && !directory.map.lists[song].empty() ? 1 : 0;
  return count;
}

std::vector<Addresses> candidates_in(const Memory& memory) {
  constexpr std::size_t most_candidates = 4096;
  std::vector<Addresses> candidates;
  for (std::uint32_t at = Memory::first_address; at < memory.end() && candidates.size() < most_candidates; at += 4) {
    if (const std::optional<Addresses> addresses = driver_pointers_at(memory, at)) candidates.push_back(*addresses);
  }
  for (const ZeldaVersion& version : zelda_versions) candidates.push_back(addresses_of(version));
  return candidates;
}

/// By where the tables are; for an unknown build, by the cartridge's code, or else by the number of songs.
void name_game(Directory& directory, ByteView rom, const Addresses& addresses) {
  constexpr std::size_t game_code = 0x3C;
  const std::string_view code = as_text(slice(rom, game_code, 2));
  bool is_mm = code == "ZS" || (code != "ZL" && addresses.sequence_count >= most_sequences);
  for (const ZeldaVersion& version : zelda_versions) {
    if (addresses_of(version).sequences != addresses.sequences) continue;
    is_mm = version.game == Game::mm;
    directory.version = version.name;
    break;
  }
  directory.dialect = &audioseq::dialect_of(is_mm ? audioseq::DialectId::mm : audioseq::DialectId::oot);
}

}  // namespace

std::optional<SavedTables> find_saved_tables(ByteView rom, const Memory& memory) {
  std::optional<SavedTables> best;
  int most = 0;
  for (const Addresses& addresses : candidates_in(memory)) {
    SavedTables tables = tables_at(memory, addresses);
    const int count = count_songs(rom, tables.directory);
    if (count <= most) continue;
    most = count;
    name_game(tables.directory, rom, addresses);
    best = std::move(tables);
  }
  return best;
}

}  // namespace reprise::rom
