#include "container/rom/directory.h"

#include <algorithm>

#include "base/limits.h"
#include "container/rom/image.h"

namespace reprise::rom {
namespace {

using audioseq::DialectId;

constexpr std::string_view combined_randomizer_title = "OOT+MM COMBO";

/// Hacks rename themselves, and then the sizes of the tables tell the game.
DialectId zelda_dialect(const Header& header, const Directory& directory) {
  constexpr std::size_t mm_sequences = 128;
  if (header.game == "ZL") return DialectId::oot;
  if (header.game == "ZS") return DialectId::mm;
  if (directory.dialect != nullptr) return directory.dialect->id;
  return directory.sequences.entries.size() == mm_sequences ? DialectId::mm : DialectId::oot;
}

DialectId mario_dialect(const Header& header, const Directory& directory) {
  if (directory.sequences.form == Table::Form::zelda) return DialectId::sm64_sh;
  if (header.region == 'J') return DialectId::sm64_jp;
  return header.region == 'P' ? DialectId::sm64_eu : DialectId::sm64;
}

/// Mario Kart 64, Wave Race 64, Star Fox 64 and F-Zero X have tables of the same shape, but other drivers.
bool is_kindred_game(const Header& header) {
  return header.game == "KT" || header.game == "WR" || header.game == "FX" || header.game == "FZ";
}

std::size_t distance_between(const Place& one, const Place& other) {
  return std::max(one.offset, other.offset) - std::min(one.offset, other.offset);
}

const Table* nearest_table(const std::vector<Table>& tables, const Table& sequences, bool of_fonts) {
  const auto distance = [&](const Table& table) { return distance_between(table.place, sequences.place); };
  const Table* nearest = nullptr;
  for (const Table& table : tables) {
    if (distance(table) == 0 || table.lists_fonts() != of_fonts) continue;
    if (nearest == nullptr || distance(table) < distance(*nearest)) nearest = &table;
  }
  return nearest;
}

}  // namespace

std::vector<std::uint32_t> best_sequence_bases(Table table, ByteView rom, std::span<const std::uint32_t> bases) {
  int most = 0;
  std::vector<std::uint32_t> best;
  for (const std::uint32_t base : bases) {
    table.base = base;
    const int count = table.count_sequences(rom);
    if (count > most) best.clear();
    most = std::max(most, count);
    const bool is_as_good = best.empty() || (count == most && count > 0);
    if (is_as_good && best.size() < limits::rom_tables && std::ranges::count(best, base) == 0) best.push_back(base);
  }
  return best;
}

std::optional<Directory> match_tables(ByteView rom, ByteView program, std::optional<std::size_t> file,
                                      std::span<const std::uint32_t> bases) {
  std::vector<Table> tables = find_tables(program, file);
  std::ranges::stable_sort(tables, std::greater{}, [](const Table& table) { return table.entries.size(); });
  for (Table sequences : tables) {
    const Table* fonts = nearest_table(tables, sequences, true);
    const Table* samples = nearest_table(tables, sequences, false);
    if (sequences.lists_fonts() || samples == nullptr) continue;
    sequences.base = best_sequence_bases(sequences, rom, bases).front();
    if (!sequences.leads_to_sequences(rom)) continue;
    const std::vector<FontMap> maps = find_font_maps(program, {file}, sequences.entries.size());
    if (maps.empty()) continue;
    const auto distance = [&](const FontMap& map) { return distance_between(map.place, sequences.place); };
    return Directory{.fonts = fonts != nullptr ? *fonts : Table{},
                     .sequences = sequences,
                     .samples = *samples,
                     .map = std::ranges::min(maps, {}, distance)};
  }
  return std::nullopt;
}

Result<Directory> find_directory(ByteView rom, const audioseq::Dialect* wanted, const Codecs& codecs) {
  const Header header = read_header(rom);
  if (std::optional<Dmadata> dmadata = find_dmadata(rom)) {
    TRY(Directory directory, find_zelda_directory(rom, *std::move(dmadata), codecs));
    directory.dialect = wanted != nullptr ? wanted : &audioseq::dialect_of(zelda_dialect(header, directory));
    if (header.title.starts_with(combined_randomizer_title))
      directory.doubts.emplace_back("it is OoTMM's, which holds two games and keeps lists of its own");
    return directory;
  }
  std::optional<Directory> directory;
  if (wanted != nullptr || !is_kindred_game(header)) {
    directory = find_mario_directory(rom);
    if (!directory) directory = find_shindou_directory(rom);
  }
  if (directory) {
    directory->dialect = wanted != nullptr ? wanted : &audioseq::dialect_of(mario_dialect(header, *directory));
    return *std::move(directory);
  }
  if (header.game == "ZL" || header.game == "ZS" || header.game == "SM")
    return fail("its music tables were not found, so it is damaged, cut short or deeply hacked; try a clean dump");
  return fail_no_songs(
      "is a Nintendo 64 ROM, but not of Ocarina of Time, Majora's Mask or Super Mario 64; extract its sequences with "
      "another tool and open those");
}

}  // namespace reprise::rom
