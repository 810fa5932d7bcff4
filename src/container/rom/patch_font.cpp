#include "container/rom/patch_font.h"

#include "base/strings.h"
#include "base/writer.h"
#include "container/rom/font_numbers.h"

namespace reprise::rom {
namespace {

using audioseq::FontHeader;
using audioseq::FontSample;

constexpr std::size_t sample_address_field = 4;

/// The offsets in `font` of the headers of `sample`. Mario's have the size last, and Zelda's first.
std::vector<std::size_t> headers_of(const FontSample& sample, const NewFont& font) {
  constexpr std::uint32_t size_bits = 0xFF'FFFF;
  std::vector<std::size_t> offsets;
  for (std::size_t at = 0; at < font.bytes.size(); at += sizeof(std::uint32_t)) {
    BigReader in(font.bytes, at);
    const std::uint32_t first = in.u32();
    const std::uint32_t address = in.u32();
    const std::uint32_t loop = in.u32();
    const std::uint32_t book = in.u32();
    const std::uint32_t size = font.layout == audioseq::FontLayout::sm64 ? in.u32() : first & size_bits;
    const bool points_inside = loop != 0 && loop < font.bytes.size() && book != 0 && book < font.bytes.size();
    if (address == sample.address && size == sample.size && points_inside) offsets.push_back(at);
  }
  return offsets;
}

/// The samples of a font, end to end.
struct SampleArea {
  explicit SampleArea(const NewFont& font) {
    for (const FontSample& sample : font.samples) {
      offsets.push_back(static_cast<std::uint32_t>(bytes.size()));
      BigWriter(bytes).bytes(sample.data.bytes).align(load_unit);
    }
  }

  Bytes bytes;
  std::vector<std::uint32_t> offsets;
};

void set_sample_address(Bytes& bytes, const NewFont& font, const FontSample& sample, std::uint32_t address) {
  for (const std::size_t header : headers_of(sample, font))
    BigWriter(bytes, header + sample_address_field).u32(address);
}

/// Before Shindou, each font has an area of the sample file to itself, and begins with its counts.
void store_in_blocks(RomEditor& editor, const NewFont& font, int number) {
  const SampleArea area(font);
  Bytes body = padded(font.bytes);
  for (std::size_t i = 0; i < font.samples.size(); ++i)
    set_sample_address(body, font, font.samples[i], area.offsets[i]);
  Bytes entry;
  BigWriter(entry).u32(font.header.instruments).u32(font.header.drums).align(load_unit).bytes(body);
  const auto store = [&](Table& block, const Bytes& bytes) {
    block.entries[number] = {editor.store(bytes) - block.base, static_cast<std::uint32_t>(bytes.size())};
  };
  store(editor.directory().samples, area.bytes);
  store(editor.directory().fonts, entry);
}

/// Shindou's fonts are those of the earlier editions, but for a sample's size, which leads its header as in Zelda.
void convert_for_shindou(Bytes& bytes, FontHeader& header, const NewFont& font) {
  for (const FontSample& sample : font.samples) {
    for (const std::size_t offset : headers_of(sample, font)) BigWriter(bytes, offset).u32(sample.size);
  }
  header.sample_banks = {0, FontHeader::no_bank};
}

/// The samples' addresses count from their bank, though they lie far beyond its end.
Result<> store_in_table(RomEditor& editor, const NewFont& font, int number, std::uint8_t policy) {
  Directory& directory = editor.directory();
  FontHeader header = font.header;
  header.medium = FontHeader{}.medium;
  header.cache_policy = policy;
  Bytes bytes = padded(font.bytes);
  if (font.layout == audioseq::FontLayout::sm64) convert_for_shindou(bytes, header, font);

  const SampleArea area(font);
  const std::uint32_t start = area.bytes.empty() ? 0 : editor.store(area.bytes);
  for (std::size_t i = 0; i < font.samples.size(); ++i) {
    const FontSample& sample = font.samples[i];
    const int bank = sample.bank < 2 ? header.sample_banks[sample.bank] : FontHeader::no_bank;
    if (directory.samples.resolve(bank).size == 0)
      return fail("its font takes a sample from bank {}, which the ROM lacks; correct its .bankmeta", bank);
    set_sample_address(bytes, font, sample, start + area.offsets[i] - directory.samples.start_of(bank));
  }
  directory.fonts.entries[number] = {editor.store(bytes) - directory.fonts.base,
                                     static_cast<std::uint32_t>(bytes.size()), header};
  return {};
}

/// The slot decides, whatever a package says of itself. A fanfare's font in the music's pool may push the music's out,
/// and each fanfare empties the fanfares' pool.
Result<std::uint8_t> choose_policy(const Directory& directory, const NewSong& song, PatchLog& log) {
  const Slot& slot = song.slot;
  const std::size_t size = round_up(song.own_font->bytes.size(), load_unit);
  if (slot.has_fanfare_font_pool && std::cmp_less_equal(size, slot.target->font_bytes)) return persistent;
  if (std::cmp_greater(size, slot.music->font_bytes)) {
    TRY_TO(log.object(fmt::format("its font takes {} bytes, but {} has room for {}", size, slot.music->title,
                                  slot.music->font_bytes)));
  }
  if (slot.has_fanfare_font_pool) {
    log.warnings.push_back(fmt::format(
        "{}: its font takes {} bytes, but {} has room for {}, so it shares the music's memory and may stop the music",
        song.name, size, slot.target->title, slot.target->font_bytes));
  }
  if (directory.dialect->has_effects()) return temporary;
  return directory.fonts.entries.back().header.cache_policy;  // as Shindou's own music has it
}

/// The Ocarina randomizer lists each of the game's fonts a second time, for fanfares.
int twin_for_fanfares(const Table& fonts, int font) {
  const TableEntry& wanted = fonts.entries[font];
  if (wanted.header.cache_policy != temporary) return font;
  const auto twin = std::ranges::find_if(fonts.entries, [&](const TableEntry& entry) {
    return entry.offset == wanted.offset && entry.size == wanted.size && entry.header.cache_policy == persistent;
  });
  return twin == fonts.entries.end() ? font : static_cast<int>(twin - fonts.entries.begin());
}

}  // namespace

Result<> choose_game_font(Directory& directory, const NewSong& song, PatchLog& log) {
  std::vector<int>& list = directory.map.lists[song.slot.number];
  if (song.own_font) list.clear();
  if (song.own_font || !song.font) return {};
  const Table& fonts = directory.fonts;
  if (fonts.resolve(*song.font).size == 0)
    return fail("asks for font {}, but the ROM has {}; choose one with --font", *song.font, fonts.entries.size());
  list = {song.slot.has_fanfare_font_pool ? twin_for_fanfares(fonts, *song.font) : *song.font};
  const bool is_for_fanfares =
      directory.dialect->has_effects() && fonts.entries[*song.font].header.cache_policy == persistent;
  if (is_for_fanfares && !song.slot.target->is_fanfare) {
    log.warnings.push_back(
        fmt::format("{}: the game keeps font {} in the memory for fanfares, so the next fanfare may stop this song",
                    song.name, *song.font));
  }
  return {};
}

Result<> put_own_font(RomEditor& editor, const NewSong& song, PatchLog& log) {
  Directory& directory = editor.directory();
  const NewFont& font = *song.own_font;
  TRY(const std::uint8_t policy, choose_policy(directory, song, log));
  TRY(const int number, claim_font_number(editor, log));
  if (directory.fonts.form == Table::Form::block) {
    store_in_blocks(editor, font, number);
  } else {
    TRY_TO(store_in_table(editor, font, number, policy));
  }
  directory.map.lists[song.slot.number] = {number};
  log.notes.push_back(fmt::format("the font of {} is now font {}, with {} of its own", song.name, number,
                                  count_of(font.samples.size(), "sample")));
  return {};
}

}  // namespace reprise::rom
