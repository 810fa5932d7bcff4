#include "container/rom/usf.h"

#include "base/files.h"
#include "base/writer.h"
#include "container/psf/chain.h"
#include "container/rom/rom.h"
#include "container/rom/usf_fonts.h"

namespace reprise::rom {
namespace {

constexpr std::size_t state_header_start = 8;
constexpr std::size_t state_ram_start = 0x75C;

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
  TRY(sections.state, read_section(in, state_ram_start + Memory::size));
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
  return word & (directory.dialect->game == audioseq::Game::sm64 ? 0x7F : 0xFF);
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
    const Memory memory(slice(state, state_ram_start));
    std::optional<SavedTables> saved = find_saved_tables(rom, memory);
    if (!saved) {
      return fail_no_songs(
          "holds no music tables of Ocarina of Time, Majora's Mask or Super Mario 64: it is of another "
          "game, or the rip has left them out; use the ROM, or a USF emulator");
    }
    recover_fonts(*saved, memory, rom);
    directory = std::move(saved->directory);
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
