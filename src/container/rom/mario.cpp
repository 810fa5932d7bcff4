// Finds the four blocks of Super Mario 64 before Shindou. Its code loads each from an address in the cartridge.
#include <set>

#include "audioseq/library.h"
#include "base/limits.h"
#include "container/rom/directory.h"
#include "container/rom/evidence.h"
#include "container/rom/image.h"

namespace reprise::rom {
namespace {

using audioseq::Sm64Block;

/// True if most entries begin as a font does, with small counts of instruments and drums. A rip blanks some.
bool leads_to_fonts(const Table& block, ByteView rom) {
  std::size_t fonts = 0;
  for (std::size_t number = 0; number < block.entries.size(); ++number) {
    BigReader counts(block.data(rom, number));
    const std::uint32_t instruments = counts.u32();
    const std::uint32_t drums = counts.u32();
    if (instruments > UINT8_MAX || drums > UINT8_MAX) continue;
    if (instruments + drums > 0) ++fonts;
  }
  return 2 * fonts > block.entries.size();
}

/// True if its data starts right after its list, as the game's tools lay it out.
bool is_tight(const Table& block) {
  constexpr std::size_t alignment = 16;
  return block.entries[0].offset % alignment == 0 && block.entries[0].offset - block.size() < alignment;
}

class MarioSearch {
 public:
  explicit MarioSearch(ByteView rom) : rom_(rom), evidence_(find_address_loads(slice(rom, 0, program_end))) {}

  std::optional<Directory> run() && {
    const auto holds_sequences = [&](const Table& block) { return block.leads_to_sequences(rom_); };
    const auto sequences = evidence_.choose("sequence file", blocks(Sm64Block::sequences, holds_sequences));
    if (!sequences) return std::nullopt;

    const auto holds_fonts = [&](const Table& block) { return is_tight(block) || leads_to_fonts(block, rom_); };
    const auto fonts = evidence_.choose("font file", blocks(Sm64Block::fonts, holds_fonts));
    if (!fonts) return std::nullopt;

    const auto serves_fonts = [&](const Table& block) { return block.entries.size() >= fonts->entries.size(); };
    const auto samples = evidence_.choose("sample file", blocks(Sm64Block::samples, serves_fonts));
    std::optional<FontMap> map = evidence_.choose("map from songs to fonts", maps(*sequences, *fonts));
    if (!samples || !map) return std::nullopt;

    constexpr std::size_t loaded_map_bytes = 0x100;
    map->claim_padding(rom_, loaded_map_bytes);
    return Directory{
        .fonts = *fonts, .sequences = *sequences, .samples = *samples, .map = *map, .doubts = evidence_.doubts()};
  }

 private:
  /// The places in the cartridge that `loads` give.
  std::set<std::uint32_t> addresses_in(std::span<const AddressLoad> loads) const {
    std::set<std::uint32_t> addresses;
    for (const AddressLoad& load : loads) {
      const bool is_in_rom = !load.reads_word && load.address >= program_start && load.address < rom_.size();
      if (is_in_rom && addresses.size() < limits::rom_files) addresses.insert(load.address);
    }
    return addresses;
  }

  /// Those that the code names; or if it names none, all that the ROM has.
  template <class Test>
  std::vector<Table> blocks(Sm64Block kind, Test is_real) const {
    constexpr std::size_t alignment = 16;
    std::vector<Table> found;
    for (const std::uint32_t address : addresses_in(evidence_.loads())) {
      std::optional<Table> block = read_block(rom_, address, static_cast<int>(kind));
      if (!block || !is_real(*block) || found.size() == limits::rom_tables) continue;
      block->place.address = address;
      found.push_back(*std::move(block));
    }
    if (!found.empty()) return found;
    for (std::size_t at = 0; at < rom_.size() && found.size() < limits::rom_tables; at += alignment) {
      std::optional<Table> block = read_block(rom_, at, static_cast<int>(kind));
      if (!block) continue;
      at += block->size() / alignment * alignment;
      if (is_real(*block)) found.push_back(*std::move(block));
    }
    return found;
  }

  std::vector<FontMap> maps_named_by(std::span<const AddressLoad> loads, std::size_t sequences) const {
    std::vector<FontMap> found;
    for (const std::uint32_t address : addresses_in(loads)) {
      std::optional<FontMap> map = read_font_map(rom_, {.offset = address, .address = address}, sequences);
      if (map && found.size() < limits::rom_tables) found.push_back(*std::move(map));
    }
    return found;
  }

  /// A map has no mark, so any number in the code might point at its like. The routine that loads the sequence file
  /// is therefore asked first, then the rest of the code, and only then is the ROM searched.
  std::vector<FontMap> maps(const Table& sequences, const Table& fonts) const {
    constexpr std::size_t routine_reach = 0x400;
    const auto suitable = [&](std::vector<FontMap> found) {
      std::erase_if(found, [&](const FontMap& map) { return !map.suits_fonts(fonts.entries.size()); });
      return found;
    };
    const std::span<const AddressLoad> loads = evidence_.loads();
    const std::vector<AddressLoad> routine = loads_near(loads, loads_of(loads, sequences.base), routine_reach);
    const std::size_t count = sequences.entries.size();
    std::vector<FontMap> found = suitable(maps_named_by(routine, count));
    if (found.empty()) found = suitable(maps_named_by(loads, count));
    if (found.empty()) found = suitable(find_font_maps(rom_, {}, count));
    return found;
  }

  ByteView rom_;
  Evidence evidence_;
};

}  // namespace

std::optional<Directory> find_mario_directory(ByteView rom) { return MarioSearch(rom).run(); }

}  // namespace reprise::rom
