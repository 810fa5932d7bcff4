#include "container/psf/psf.h"

#include "akao/detect.h"
#include "base/files.h"
#include "base/writer.h"
#include "container/akao_scan.h"

namespace reprise {
namespace {

constexpr std::size_t ram_size = 2 * limits::mebibyte;
constexpr std::size_t region_field = 0x4C;  // from which a player tells 50 Hz from 60

void find_instr_pairs(const PsfImage& image, const std::string& name, AkaoScan& scan) {
  for (const auto& [samples, records] : instr_places) {
    const ByteView all = slice(image.ram, image.lowest + samples);
    const ByteView dat = slice(image.ram, image.lowest + records);
    if (Result<akao::SampleSet> set = akao::read_instr_pair(all, dat)) {
      set->name = fmt::format("{} at 0x{:X}", name, image.lowest + samples);
      scan.add_set(*std::move(set), image.lowest + samples);
    }
  }
}

}  // namespace

Result<PsfImage> load_psf_image(const PsfChain& chain, const Codecs& codecs) {
  PsfImage image{.ram = Bytes(ram_size), .lowest = ram_size};
  for (const PsfFile& file : chain.files) {
    if (file.program.empty()) continue;
    TRY(const Bytes exe, within(name_of(file.path), codecs.inflate(file.program, Codecs::Stream::zlib,
                                                                   ram_size + PsfImage::exe_header_size)));
    if (!starts_with(exe, "PS-X EXE"))
      return fail("{} holds no PlayStation program; download it again", name_of(file.path));
    const std::size_t address = LittleReader(exe, PsfImage::exe_address_field).u32() % ram_size;
    const ByteView code = slice(exe, PsfImage::exe_header_size, ram_size - address);
    std::ranges::copy(code, image.ram.data() + address);
    image.lowest = std::min(image.lowest, address);
    image.highest = std::max(image.highest, address + code.size());
    if (image.header.empty()) image.header = to_bytes(slice(exe, 0, PsfImage::exe_header_size));
    if (&file != &chain.files[chain.main]) continue;
    image.own_start = address;
    image.own_end = address + code.size();
    LittleWriter(image.header, region_field).bytes(slice(exe, region_field, PsfImage::exe_header_size - region_field));
  }
  return image;
}

Result<Contents> read_psf(const Input& input, ByteView bytes) {
  TRY(const PsfChain chain, read_psf_chain(input, bytes));
  TRY(const PsfImage image, load_psf_image(chain, *input.host->codecs));
  Tags tags = chain.files[chain.main].song_tags();
  if (tags.game.empty()) tags.game = chain.files.front().song_tags().game;

  AkaoScan scan;
  scan.scan(image.ram, {name_of(input.path)});
  find_instr_pairs(image, name_of(input.path), scan);
  const std::vector<std::uint64_t> positions = scan.song_positions();
  Contents contents = std::move(scan).finish(akao::dialect_of_game(tags.game));

  // A minipsf that brings a song means that one. One that only sets a number leaves all its library's on offer.
  std::vector<FoundSong> own;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (positions[i] >= image.own_start && positions[i] < image.own_end) own.push_back(contents.songs[i]);
  }
  if (!own.empty()) contents.songs = std::move(own);
  for (FoundSong& song : contents.songs) {
    if (contents.songs.size() == 1) {
      song = {.source = std::move(song.source), .tags = tags};
    } else {
      song.tags = {"", tags.game, tags.artist};
    }
  }
  contents.why_empty =
      !contents.sets.empty()
          ? "holds samples but no song, as a rip's library does; open one of its .minipsf files"
          : "holds no AKAO song: its game has another sound driver, or keeps its songs compressed; use a PSF emulator";
  return contents;
}

}  // namespace reprise
