#include "container/rom/game_view.h"

#include "base/limits.h"
#include "container/rom/editor.h"

namespace reprise::rom {

Result<GameView> GameView::open(const Rom& rom, const Codecs& codecs) {
  GameView view(rom);
  const std::optional<Dmadata> dmadata = find_dmadata(*rom.bytes);
  for (const std::size_t number : files_with_tables(rom.directory)) {
    if (!dmadata || number >= dmadata->files.size()) return fail("file {} is missing", number);
    TRY(view.files_[number], read_dma_file(*rom.bytes, dmadata->files[number], codecs));
  }
  return view;
}

ByteView GameView::bytes_of(std::optional<std::size_t> file) const { return file ? files_.at(*file) : *rom_->bytes; }

std::size_t GameView::count_of(const Table& table) const {
  return BigReader(at(table.place), table.form == Table::Form::block ? 2 : 0).u16();
}

GameView::Entry GameView::entry_of(const Table& table, std::size_t number) const {
  if (number >= count_of(table)) return {};
  if (table.form == Table::Form::block) {
    BigReader row(at(table.place), 4 + 8 * number);
    return {table.base + row.u32(), row.u32()};
  }
  const auto row_of = [&](std::size_t entry) { return slice(at(table.place), (std::uint64_t{entry} + 1) * 16, 16); };
  const ByteView own = row_of(number);
  const bool is_alias = BigReader(own, 4).u32() == 0;
  BigReader data(is_alias ? row_of(BigReader(own).u32()) : own);
  return {table.base + data.u32(), data.u32(), slice(own, 8)};
}

std::size_t GameView::song_count() const { return count_of(rom_->directory.sequences); }

ByteView GameView::sequence(std::size_t song) const {
  const Entry entry = entry_of(rom_->directory.sequences, song);
  return slice(*rom_->bytes, entry.start, entry.size);
}

std::size_t GameView::end_of_list(std::size_t song) const {
  return BigReader(at(rom_->directory.map.place), 2 * song).u16() + 1 + fonts_of(song).size();
}

std::vector<int> GameView::fonts_of(std::size_t song) const {
  const ByteView map = at(rom_->directory.map.place);
  BigReader list(map, BigReader(map, 2 * song).u16());
  const ByteView fonts = list.take(list.u8());
  return {fonts.begin(), fonts.end()};
}

audioseq::SampleBank GameView::bank(std::size_t number) const {
  const Entry entry = entry_of(rom_->directory.samples, number);
  return {rom_->bytes, entry.size == 0 ? ByteView() : slice(*rom_->bytes, entry.start)};
}

std::optional<audioseq::Font> GameView::font(std::size_t number) const {
  using audioseq::FontLayout;
  const Directory& directory = rom_->directory;
  const Entry entry = entry_of(directory.fonts, number);
  if (entry.size == 0) return std::nullopt;
  const ByteView bytes = slice(*rom_->bytes, entry.start, std::min<std::size_t>(entry.size, limits::rom_font_bytes));
  Result<audioseq::Font> font;
  if (directory.fonts.form == Table::Form::block) {
    constexpr std::size_t counts_size = 16;
    BigReader counts(bytes);
    const audioseq::FontHeader header{.instruments = static_cast<std::uint8_t>(counts.u32()),
                                      .drums = static_cast<std::uint8_t>(counts.u32())};
    font = audioseq::read_font(FontLayout::sm64, slice(bytes, counts_size), header, {bank(number), bank(number)});
  } else {
    const audioseq::FontHeader header = audioseq::read_font_header(entry.header);
    font = audioseq::read_font(directory.dialect->has_effects() ? FontLayout::zelda : FontLayout::shindou, bytes,
                               header, {bank(header.sample_banks[0]), bank(header.sample_banks[1])});
  }
  return font ? std::optional(*std::move(font)) : std::nullopt;
}

}  // namespace reprise::rom
