// Finds the tables of Super Mario 64 by their shape. Hacks leave old copies behind, so the code's own addresses decide.
#include <ranges>
#include <set>

#include "audioseq/library.h"
#include "base/limits.h"
#include "base/writer.h"
#include "container/rom/directory.h"
#include "container/rom/image.h"
#include "container/rom/mips.h"

namespace reprise::rom {
namespace {

using audioseq::Sm64Block;
using Addresses = std::set<std::uint32_t>;

constexpr std::size_t alignment = 16;

/// Of Shindou's fonts, samples and sequences, for rips that lack its code.
constexpr std::array<std::uint32_t, 3> shindou_bases{0x556540, 0x56C2C0, 0x7818B0};

/// Its data starts right after its list, as the game's tools lay it out.
bool is_tight(const Table& block) { return block.entries[0].offset == round_up(block.size(), alignment); }

std::optional<Table> find_block(ByteView rom, Sm64Block kind, const Addresses& loaded, std::size_t count = 0) {
  std::optional<Table> best;
  const auto rank = [&](const Table& block) { return std::pair(loaded.contains(block.base), block.entries.size()); };
  for (std::size_t at = 0; at < rom.size(); at += alignment) {
    std::optional<Table> block = read_block(rom, at, static_cast<int>(kind));
    if (!block) continue;
    at += block->size() / alignment * alignment;
    if (count != 0 && block->entries.size() != count) continue;
    const bool is_real = kind == Sm64Block::sequences ? block->leads_to_sequences(rom)
                                                      : is_tight(*block) || loaded.contains(block->base);
    if (is_real && (!best || rank(*block) >= rank(*best))) best = std::move(block);
  }
  return best;
}

std::optional<FontMap> find_map(ByteView rom, const Table& sequences, std::size_t fonts, const Addresses& loaded) {
  for (const std::uint32_t address : std::views::reverse(loaded)) {
    std::optional<FontMap> map = read_font_map(rom, {.offset = address}, sequences.entries.size());
    const auto has_font = [](const std::vector<int>& list) { return !list.empty(); };
    if (map && map->highest_font() < static_cast<int>(fonts) &&
        2 * std::ranges::count_if(map->lists, has_font) > std::ssize(map->lists))
      return map;
  }
  return find_font_map(rom, sequences.place, sequences.entries.size());
}

std::optional<Directory> from_blocks(ByteView rom, const Addresses& loaded) {
  const std::optional<Table> sequences = find_block(rom, Sm64Block::sequences, loaded);
  if (!sequences) return std::nullopt;
  const std::optional<Table> fonts = find_block(rom, Sm64Block::fonts, loaded);
  if (!fonts) return std::nullopt;
  const std::optional<Table> samples = find_block(rom, Sm64Block::samples, loaded, fonts->entries.size());
  const std::optional<FontMap> map = find_map(rom, *sequences, fonts->entries.size(), loaded);
  if (!samples || !map) return std::nullopt;
  return Directory{.fonts = *fonts, .sequences = *sequences, .samples = *samples, .map = *map};
}

/// Shindou's data has no marks, but its three parts follow one another: each starts at the last known address that
/// leaves room for it.
std::uint32_t base_before(std::uint32_t next, const Table& table, const Addresses& known) {
  constexpr std::uint32_t most_padding = 0x100;
  const auto latest = static_cast<std::uint32_t>(next - std::min<std::uint64_t>(table.extent(), next));
  const auto after = known.upper_bound(latest);
  return after != known.begin() && latest - *std::prev(after) < most_padding ? *std::prev(after) : latest;
}

std::optional<Directory> from_tables(ByteView rom, Addresses known) {
  known.insert(shindou_bases.begin(), shindou_bases.end());
  const std::vector<std::uint32_t> bases(known.begin(), known.end());
  std::optional<Directory> found = match_tables(rom, slice(rom, 0, program_end), std::nullopt, bases);
  if (!found) return std::nullopt;
  const bool is_released = found->sequences.base == shindou_bases[2];
  found->samples.base = is_released ? shindou_bases[1] : base_before(found->sequences.base, found->samples, known);
  found->fonts.base = is_released ? shindou_bases[0] : base_before(found->samples.base, found->fonts, known);
  return found;
}

}  // namespace

std::optional<Directory> find_mario_directory(ByteView rom) {
  Addresses loaded;
  for (const AddressLoad& load : find_address_loads(slice(rom, 0, program_end))) {
    if (load.address < rom.size() && loaded.size() < limits::rom_files) loaded.insert(load.address);
  }
  std::optional<Directory> found = from_blocks(rom, loaded);
  return found ? found : from_tables(rom, loaded);
}

}  // namespace reprise::rom
