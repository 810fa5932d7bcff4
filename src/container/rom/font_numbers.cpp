#include "container/rom/font_numbers.h"

#include "audioseq/catalog.h"
#include "base/writer.h"

namespace reprise::rom {
namespace {

using audioseq::Game;

// The drivers keep the state of each font in an array. The Ocarina randomizer gives its table 0x800 bytes.
constexpr std::size_t most_zelda_fonts = 48;
constexpr std::size_t most_randomizer_fonts = 127;
constexpr std::size_t most_mario_fonts = 64;

Failure fail_as_full(std::string_view why) {
  return fail(
      "brings its own font, but every font of the ROM is in use, and {}; replace a song whose font no other has "
      "(`reprise info` shows each song's)",
      why);
}

std::optional<int> unused_font(const Directory& directory, int first) {
  for (int font = first; font < std::ssize(directory.fonts.entries); ++font) {
    const auto has_it = [&](const std::vector<int>& list) { return std::ranges::count(list, font) > 0; };
    if (std::ranges::none_of(directory.map.lists, has_it)) return font;
  }
  return std::nullopt;
}

/// Packages name the game's own fonts by number, so those go last.
std::optional<int> unused_font(const Directory& directory) {
  const Game game = directory.dialect->game;
  const int first_music_font = game == Game::sm64 ? 11 : 3;  // those below are for sound effects
  const std::optional<int> added = unused_font(directory, audioseq::first_new_font(game));
  return added ? added : unused_font(directory, first_music_font);
}

int add_entry(Table& fonts, PatchLog& log) {
  fonts.entries.emplace_back();
  log.notes.push_back(fmt::format("the font table now has {} entries", fonts.entries.size()));
  return static_cast<int>(fonts.entries.size()) - 1;
}

/// Zelda lists its fonts at the start, in a pool that has not a byte to spare. If the list outgrows it, the sound
/// effects, which come next, get no memory.
int add_zelda_entry(RomEditor& editor, PatchLog& log) {
  constexpr std::size_t listed_font_bytes = 20;
  Directory& directory = editor.directory();
  const auto list_size = [](std::size_t fonts) { return round_up(fonts * listed_font_bytes, load_unit); };
  const std::size_t count = directory.fonts.entries.size();
  if (const std::optional<std::size_t> field = directory.loader.pool_size) {
    const std::size_t size = BigReader(editor.code(), *field).u32() + list_size(count + 1) - list_size(count);
    BigWriter(editor.code(), *field).u32(static_cast<std::uint32_t>(size));
  } else {
    log.warnings.push_back(fmt::format(
        "the memory for the game's list of fonts was not found, so it has not grown for font {}; check that the sound "
        "effects still play",
        count));
  }
  return add_entry(directory.fonts, log);
}

/// A randomizer that moves the table to a file of its own leaves blank rows after it.
bool has_blank_row(RomEditor& editor) {
  const Directory& directory = editor.directory();
  const Table& fonts = directory.fonts;
  if (!directory.is_randomized || fonts.place.file == directory.loader.file) return false;
  const ByteView row = slice(editor.bytes_at(fonts.place), fonts.place.offset + fonts.size(), Table::row_size);
  return fonts.entries.size() < most_randomizer_fonts && row.size() == Table::row_size && all_zero(row);
}

/// In the games the map follows the font table. It repeats many lists, so once it has each only once it can give up its
/// first rows, and the code is told of its new start.
Result<int> grow_into_map(RomEditor& editor, PatchLog& log) {
  Directory& directory = editor.directory();
  const Table& fonts = directory.fonts;
  FontMap& map = directory.map;
  if (fonts.entries.size() >= most_zelda_fonts)
    return fail_as_full(fmt::format("the game can keep track of no more than these {}", fonts.entries.size()));
  const bool map_follows = map.place.file == fonts.place.file && map.place.offset == fonts.place.offset + fonts.size();
  if (!map_follows || directory.loader.map.empty() || map.room <= Table::row_size)
    return fail_as_full("what follows its font table cannot be moved");
  map.place.offset += Table::row_size;
  map.place.address += Table::row_size;
  map.room -= Table::row_size;
  map.size = map.room;
  for (const AddressLoad& load : directory.loader.map) set_address(editor.code(), load, map.place.address);
  return add_zelda_entry(editor, log);
}

/// Moves the data that lies where the block's list may grow. An entry may point anywhere, so no code has to change.
void clear_way_for_list(RomEditor& editor, Table& block) {
  std::map<std::uint32_t, std::uint32_t> sizes;  // by offset, since entries share their data
  for (const TableEntry& entry : block.entries) {
    if (entry.size != 0 && entry.offset < largest_block_list)
      sizes[entry.offset] = std::max(sizes[entry.offset], entry.size);
  }
  std::map<std::uint32_t, std::uint32_t> moved;
  for (const auto& [offset, size] : sizes)
    moved[offset] = editor.store(to_bytes(slice(editor.rom(), block.base + offset, size))) - block.base;
  for (const auto& [offset, size] : sizes)
    editor.overwrite(block.base + offset, Bytes(std::min<std::size_t>(size, largest_block_list - offset)));
  for (TableEntry& entry : block.entries) {
    if (entry.size != 0 && moved.contains(entry.offset)) entry.offset = moved.at(entry.offset);
  }
}

/// Adds a blank entry. False if something that no entry accounts for is in the way.
bool lengthen_list(RomEditor& editor, Table& block) {
  const std::size_t old_end = block.size();
  block.entries.emplace_back();
  const auto is_in_the_way = [&](const TableEntry& entry) { return entry.size != 0 && entry.offset < block.size(); };
  if (std::ranges::any_of(block.entries, is_in_the_way)) clear_way_for_list(editor, block);
  const ByteView row = slice(editor.rom(), block.base + old_end, block.size() - old_end);
  return is_one_value(slice(row, 0, row.size() / 2)) && is_one_value(slice(row, row.size() / 2));
}

/// What Super Mario 64 keeps for good: the three lists, the map, and 12 bytes for each font.
std::size_t mario_list_bytes(const Directory& directory) {
  constexpr std::size_t listed_font_bytes = 12;
  constexpr std::size_t map_bytes = 0x100;
  std::size_t bytes = map_bytes + round_up(directory.fonts.entries.size() * listed_font_bytes, load_unit);
  for (const Table* block : {&directory.sequences, &directory.fonts, &directory.samples})
    bytes += round_up(block->size(), load_unit);
  return bytes;
}

Result<int> grow_blocks(RomEditor& editor, PatchLog& log) {
  constexpr std::size_t room_for_lists = 0x700;  // a pool of 0x2500 bytes, less three buffers of sound
  Directory& directory = editor.directory();
  const std::size_t number = directory.fonts.entries.size();
  if (number >= most_mario_fonts)
    return fail_as_full(fmt::format("the game can keep track of no more than these {}", number));
  const bool has_area = number < directory.samples.entries.size();
  if (!lengthen_list(editor, directory.fonts) || (!has_area && !lengthen_list(editor, directory.samples)))
    return fail_as_full("what follows its list of fonts cannot be moved");
  if (mario_list_bytes(directory) > room_for_lists) {
    TRY_TO(log.object(fmt::format(
        "brings its own font, but every font of the ROM is in use, and the unmodified game has no memory to list more "
        "than these {}; replace a song whose font no other has",
        number)));
  }
  log.notes.push_back(fmt::format("the font table now has {} entries", number + 1));
  return static_cast<int>(number);
}

}  // namespace

Result<int> claim_font_number(RomEditor& editor, PatchLog& log) {
  Directory& directory = editor.directory();
  if (has_blank_row(editor)) return add_zelda_entry(editor, log);
  if (const std::optional<int> number = unused_font(directory)) {
    RomEditor::release(directory.fonts, *number);
    log.notes.push_back(fmt::format("font {}, which no song uses, makes way for a new one", *number));
    return *number;
  }
  if (directory.fonts.form == Table::Form::block) return grow_blocks(editor, log);
  if (directory.dmadata) return grow_into_map(editor, log);
  return fail_as_full("the Shindou edition's table cannot grow");
}

}  // namespace reprise::rom
