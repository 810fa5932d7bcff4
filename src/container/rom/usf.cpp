#include "container/rom/usf.h"

#include "base/files.h"
#include "base/writer.h"
#include "container/psf/chain.h"
#include "container/rom/rom.h"
#include "container/rom/versions.h"

namespace reprise::rom {
namespace {

constexpr std::size_t state_header_start = 8;
constexpr std::size_t state_ram_start = 0x75C;
constexpr std::size_t ram_size = 8 * limits::mebibyte;

struct Chunk {
  std::uint32_t offset;
  ByteView bytes;
};

struct Sections {
  std::vector<Chunk> rom;
  std::vector<Chunk> state;
};

Result<std::vector<Chunk>> read_section(LittleReader& in, std::size_t room) {
  std::vector<Chunk> chunks;
  if (!starts_with(in.take(4), "SR64")) return chunks;
  while (const std::uint32_t size = in.u32()) {
    const std::size_t at = in.position();
    const Chunk& chunk = chunks.emplace_back(Chunk{in.u32(), in.take(size)});
    if (!in.ok() || std::uint64_t{chunk.offset} + size > room)
      return fail("the piece at 0x{:X} of its data is out of bounds; download it again", at);
  }
  return chunks;
}

Result<Sections> read_sections(const PsfFile& file) {
  LittleReader in(file.reserved);
  Sections sections;
  TRY(sections.rom, read_section(in, largest_cartridge));
  TRY(sections.state, read_section(in, state_ram_start + ram_size));
  return sections;
}

/// A set is free to pick its song in any way, but most change one word: a number, or an instruction that loads it.
std::optional<int> song_picked_by(const Sections& own, const Directory& directory) {
  constexpr std::uint32_t load_with_addiu = 0x2400'0000;
  constexpr std::uint32_t load_with_ori = 0x3400'0000;
  constexpr std::uint32_t register_and_number = 0x001F'FFFF;
  if (!own.rom.empty() || own.state.size() != 1 || own.state[0].bytes.size() != 4) return std::nullopt;
  const std::uint32_t word = LittleReader(own.state[0].bytes).u32();
  const std::uint32_t operation = word & ~register_and_number;
  if (word > UINT8_MAX && operation != load_with_addiu && operation != load_with_ori) return std::nullopt;
  // Super Mario 64 passes a priority in the upper byte, and a variation in bit 7.
  return word & (directory.dialect->game == Game::sm64 ? 0x7F : 0xFF);
}

/// The driver has turned the offsets of a table in memory into addresses, and the rip has blanked what it never read.
Table table_in_memory(ByteView code, std::size_t offset, std::size_t count) {
  Table table = take_table(code, {.offset = offset}, count);
  for (TableEntry& entry : table.entries) {
    if (entry.offset != 0) entry.header.medium = audioseq::FontHeader{}.medium;
  }
  return table;
}

/// A Zelda rip starts after the game has, so it holds neither the file table nor the packed code.
std::optional<Directory> directory_in_memory(ByteView rom, ByteView ram) {
  constexpr std::size_t row_size = 16;
  std::optional<Directory> best;
  int most = 0;
  for (const ZeldaVersion& version : zelda_versions) {
    const ByteView code = slice(ram, version.code_address % ram_size);
    const bool is_mm = version.game == Game::mm;
    const std::size_t songs = (version.samples - version.sequences) / row_size - 1;
    Directory directory{.dialect = &audioseq::dialect_of(is_mm ? audioseq::DialectId::mm : audioseq::DialectId::oot),
                        .version = std::string(version.name),
                        .fonts = table_in_memory(code, version.fonts, (version.map - version.fonts) / row_size - 1),
                        .sequences = table_in_memory(code, version.sequences, songs),
                        .samples = table_in_memory(code, version.samples, is_mm ? 3 : 7)};
    for (std::size_t song = 0; song < songs; ++song) {
      const std::size_t offset = BigReader(code, version.map + 2 * song).u16();
      BigReader record(code, version.map + offset);
      const ByteView fonts = record.take(offset < 2 * songs ? 0 : record.u8());
      directory.map.lists.emplace_back(fonts.begin(), fonts.end());
    }
    int count = 0;
    for (std::size_t song = 0; song < songs; ++song)
      count += directory.sequences.leads_to_sequence(rom, song) && !directory.map.lists[song].empty() ? 1 : 0;
    if (count <= most) continue;
    most = count;
    best = std::move(directory);
  }
  return best;
}

Result<Rom> rom_of(const Input& input, std::span<const Sections> files) {
  Bytes rom(header_size);
  Bytes state(state_ram_start);
  for (const Sections& sections : files) {
    for (const Chunk& chunk : sections.rom) LittleWriter(rom, chunk.offset).bytes(chunk.bytes);
    for (const Chunk& chunk : sections.state) LittleWriter(state, chunk.offset).bytes(chunk.bytes);
  }
  for (Bytes* image : {&rom, &state}) {
    LittleWriter(*image).align(4);
    reorder(*image, ByteOrder::little_endian);
  }
  if (!byte_order_of(rom)) BigWriter(rom, 0).bytes(slice(state, state_header_start, header_size));
  Result<Directory> directory = find_directory(rom, wanted_dialect(input), *input.host->codecs);
  if (!directory) {
    std::optional<Directory> in_memory = directory_in_memory(rom, slice(state, state_ram_start));
    if (!in_memory) {
      return fail_no_songs(
          "holds no music tables of Ocarina of Time, Majora's Mask or Super Mario 64: it is of another "
          "game, or the rip has left them out; use the ROM, or a USF emulator");
    }
    directory = *std::move(in_memory);
  }
  return Rom{
      .bytes = std::make_shared<const Bytes>(std::move(rom)), .directory = *std::move(directory), .is_whole = false};
}

}  // namespace

Result<Contents> read_usf(const Input& input, ByteView bytes) {
  TRY(const PsfChain chain, read_psf_chain(input, bytes));
  std::vector<Sections> files;
  for (const PsfFile& file : chain.files) {
    TRY(files.emplace_back(), file.path == input.path ? read_sections(file) : within(file.path, read_sections(file)));
  }
  TRY(const Rom rom, rom_of(input, files));
  Contents contents = contents_of(rom, name_of(chain.files.front().path));
  const Tags tags = chain.files[chain.main].song_tags();
  for (FoundSong& song : contents.songs) song.tags.artist = tags.artist;
  if (chain.files.size() == 1) return contents;

  const auto picked =
      std::ranges::find(contents.songs, song_picked_by(files[chain.main], rom.directory), &FoundSong::number);
  if (picked == contents.songs.end()) return contents;
  if (!tags.title.empty()) picked->tags.title = tags.title;
  contents.songs = {*picked};
  return contents;
}

}  // namespace reprise::rom
