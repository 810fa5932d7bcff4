#include "audioseq/library.h"

#include "base/writer.h"

namespace reprise::audioseq {

const LibrarySequence* Library::sequence(int number) const {
  const bool exists = number >= 0 && number < std::ssize(sequences) && !sequences[number].bytes.empty();
  return exists ? &sequences[number] : nullptr;
}

std::array<SampleBank, 2> Library::banks_of(const FontHeader& header) const {
  const auto bank = [&](std::size_t number) {
    return number < sample_banks.size() ? sample_banks[number] : SampleBank{};
  };
  return {bank(header.sample_banks[0]), bank(header.sample_banks[1])};
}

std::optional<std::vector<ByteView>> read_sm64_block(Sm64Block kind, ByteView bytes) {
  constexpr std::size_t max_entries = 256;
  constexpr std::size_t entry_size = 8;
  BigReader reader(bytes);
  if (reader.u16() != static_cast<int>(kind)) return std::nullopt;
  const std::size_t count = reader.u16();
  if (count == 0 || count > max_entries || reader.remaining() < count * entry_size) return std::nullopt;
  if (BigReader(reader).u32() < reader.position() + count * entry_size) return std::nullopt;
  std::vector<ByteView> entries;
  // In Mario Kart 64, an entry of no length has the number of another for its offset.
  std::vector<std::pair<std::size_t, std::size_t>> aliases;
  while (entries.size() < count) {
    const std::uint32_t offset = reader.u32();
    const std::uint32_t length = reader.u32();
    if (length == 0 && offset < count) aliases.emplace_back(entries.size(), offset);
    entries.push_back(slice(bytes, offset, length));
  }
  for (const auto& [alias, original] : aliases) entries[alias] = entries[original];
  return entries;
}

Bytes write_sm64_block(Sm64Block kind, int number, ByteView entry) {
  constexpr std::size_t alignment = 16;
  const auto start = static_cast<std::int64_t>(round_up(4 + 8 * (number + 1), alignment));
  Bytes block;
  BigWriter out(block);
  out.u16(static_cast<int>(kind)).u16(number + 1);
  for (int i = 0; i <= number; ++i) out.u32(start).u32(i == number ? std::ssize(entry) : 0);
  out.align(alignment).bytes(entry);
  return block;
}

Result<Fonts> read_sm64_fonts(ByteView ctl, const SampleBank& tbl) {
  constexpr std::size_t counts_size = 16;
  const auto entries = read_sm64_block(Sm64Block::fonts, ctl);
  if (!entries)
    return fail("does not begin with a list of fonts; only big-endian .ctl files of Super Mario 64 are read");
  const auto areas = read_sm64_block(Sm64Block::samples, tbl.bytes).value_or(std::vector<ByteView>{});
  Fonts fonts;
  for (std::size_t i = 0; i < entries->size(); ++i) {
    BigReader counts((*entries)[i]);
    const auto count = [&] { return static_cast<int>(std::min<std::uint32_t>(counts.u32(), UINT8_MAX)); };
    const FontHeader header{.instruments = count(), .drums = count()};
    const SampleBank area = i < areas.size() ? SampleBank{tbl.owner, areas[i]} : SampleBank{};
    Result<Font> font = read_font(FontLayout::sm64, slice((*entries)[i], counts_size), header, {area, area});
    if (font && !font->samples.empty()) fonts[static_cast<int>(i)] = std::make_shared<const Font>(*std::move(font));
  }
  if (fonts.empty()) return fail("none of its {} fonts can be read; the file is damaged", entries->size());
  return fonts;
}

}  // namespace reprise::audioseq
