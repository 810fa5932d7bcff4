#include "container/rom/rom.h"

#include "base/bits.h"
#include "base/crc32.h"
#include "base/files.h"
#include "base/reader.h"
#include "container/rom/titles.h"

namespace reprise::rom {
namespace {

/// Hacks add samples past the end that a bank's entry gives, and the driver never checks.
audioseq::SampleBank sample_bank(const Rom& rom, std::size_t number) {
  const Table& banks = rom.directory.samples;
  const bool exists = banks.resolve(number).size != 0;
  return {rom.bytes, exists ? slice(*rom.bytes, banks.start_of(number)) : ByteView()};
}

void add_fonts(const Rom& rom, audioseq::Library& library) {
  const Table& fonts = rom.directory.fonts;
  const Table& samples = rom.directory.samples;
  if (fonts.form == Table::Form::block) {
    library.fonts =
        audioseq::read_sm64_fonts(slice(*rom.bytes, fonts.base), {rom.bytes, slice(*rom.bytes, samples.base)})
            .value_or(audioseq::Fonts{});
    return;
  }
  for (std::size_t bank = 0; bank < samples.entries.size(); ++bank)
    library.sample_banks.push_back(sample_bank(rom, bank));
  const auto layout =
      rom.directory.dialect->has_effects() ? audioseq::FontLayout::zelda : audioseq::FontLayout::shindou;
  for (int number = 0; number < std::ssize(fonts.entries); ++number) {
    const audioseq::FontHeader& header = fonts.entries[number].header;
    const ByteView bytes = slice(fonts.data(*rom.bytes, number), 0, limits::rom_font_bytes);
    Result<audioseq::Font> font = audioseq::read_font(layout, bytes, header, library.banks_of(header));
    if (font && !font->samples.empty())
      library.fonts[number] = std::make_shared<const audioseq::Font>(*std::move(font));
  }
}

/// A rip blanks the samples that its songs never play, and another song needs substitutes for those.
void forget_blank_samples(audioseq::Fonts& fonts) {
  for (auto& [number, shared] : fonts) {
    audioseq::Font font = *shared;
    for (audioseq::FontSample& sample : font.samples) {
      if (all_zero(slice(sample.data.bytes, 0, limits::rom_font_bytes))) sample.data = {};
    }
    shared = std::make_shared<const audioseq::Font>(std::move(font));
  }
}

/// An alias that has its target's fonts is the same song.
std::uint64_t identity_in(const audioseq::Dialect& dialect, const audioseq::LibrarySequence& sequence) {
  Fingerprint print;
  print.add(dialect.id, sequence.bytes.size(), crc32(sequence.bytes));
  for (const int font : sequence.fonts) print.add(font);
  return print.value() | 1;
}

std::optional<Result<Bytes>> read_zipped_rom(const Input& input) {
  auto members = read_all(*input.file).and_then([&](const Bytes& archive) {
    return input.host->codecs->unzip(archive, limits::unpacked_bytes);
  });
  if (!members) return std::nullopt;  // the reader of packages says what is wrong
  std::erase_if(*members, [](const NamedBytes& member) { return !byte_order_of(member.bytes); });
  if (members->empty()) return std::nullopt;
  if (members->size() > 1) return fail("holds {} ROMs; unzip it and open one", members->size());
  return std::move(members->front().bytes);
}

}  // namespace

std::optional<Result<Bytes>> read_rom_file(const Input& input) {
  const Bytes head = read_part(*input.file, 0, header_size);
  if (byte_order_of(head)) return read_all(*input.file);
  const bool is_package = extension_of(input.path) == ".ootrs" || extension_of(input.path) == ".mmrs";
  return starts_with(head, "PK\3\4") && !is_package ? read_zipped_rom(input) : std::nullopt;
}

const audioseq::Dialect* wanted_dialect(const Input& input) { return audioseq::find_dialect(input.dialect); }

Result<Rom> open_rom(const Input& input, Bytes file) {
  const ByteOrder order = byte_order_of(file).value_or(ByteOrder::big_endian);
  reorder(file, order);
  TRY(Directory directory, find_directory(file, wanted_dialect(input), *input.host->codecs));
  return Rom{std::make_shared<const Bytes>(std::move(file)), order, std::move(directory)};
}

audioseq::Library read_library(const Rom& rom, const std::string& name) {
  const Directory& directory = rom.directory;
  audioseq::Library library{directory.dialect,
                            directory.version.empty() ? name : fmt::format("{} ({})", name, directory.version)};
  for (std::size_t number = 0; number < directory.map.lists.size(); ++number) {
    const ByteView bytes = slice(directory.sequences.data(*rom.bytes, number), 0, limits::sequence_bytes);
    library.sequences.push_back({all_zero(bytes) ? Bytes{} : to_bytes(bytes), directory.map.lists[number]});
  }
  add_fonts(rom, library);
  if (!rom.is_whole) forget_blank_samples(library.fonts);
  return library;
}

Contents contents_of(const Rom& rom, const std::string& name) {
  const auto library = std::make_shared<const audioseq::Library>(read_library(rom, name));
  const audioseq::Game game = library->dialect->game;
  Contents contents{.why_empty = "has music tables, but they lead to no song; it may be cut short", .library = library};
  for (int number = 0; number < std::ssize(library->sequences); ++number) {
    const audioseq::LibrarySequence* sequence = library->sequence(number);
    if (sequence == nullptr || is_effects_program(game, number)) continue;
    contents.songs.push_back({.source = AudioseqSource{sequence->bytes, library->dialect, sequence->fonts, library},
                              .tags = {std::string(sequence_title(game, number)), std::string(game_title(game))},
                              .place = fmt::format("sequence {}", number),
                              .number = number,
                              .identity = identity_in(*library->dialect, *sequence)});
  }
  const auto is_cut = [&](const Table& table) { return table.base + table.extent() > rom.bytes->size(); };
  if (rom.is_whole && !contents.songs.empty() && (is_cut(rom.directory.sequences) || is_cut(rom.directory.samples)))
    contents.songs.front().warnings.emplace_back(
        "the ROM ends before its music does, so some is missing; dump it again");
  if (rom.is_whole && !contents.songs.empty() && !rom.directory.doubts.empty())
    contents.songs.front().warnings.push_back(
        fmt::format("the game may play other songs or fonts than these, since {}", rom.directory.doubts.front()));
  return contents;
}

}  // namespace reprise::rom
