#include "container/games.h"

#include <set>

#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/disc/cue.h"
#include "container/disc/disc.h"
#include "container/disc/ff8_archive.h"
#include "container/disc/sectors.h"
#include "container/psf/chain.h"
#include "container/rom/rom.h"
#include "container/rom/usf.h"

namespace reprise {
namespace {

using namespace std::string_view_literals;

struct PackedDisc {
  std::string_view signature;
  std::string_view message;
};

constexpr auto packed_discs = std::to_array<PackedDisc>({
    {"MComprHD",
     "is a compressed disc (CHD); unpack it with `chdman extractcd -i GAME.chd -o GAME.cue` and open the .cue"},
    {"ECM\0"sv, "is a packed disc (ECM); unpack it with `ecm2bin GAME.bin.ecm` or `unecm` and open the .bin"},
    {"\0PBP"sv, "is a disc packed for the PSP; unpack it to .bin and .cue with a tool such as psxtract"},
});

bool is_boot_file(std::string_view path) { return same_letters(name_of(path), disc::boot_file); }

/// An archive copied off a disc, such as FF9.IMG, or an image whose file system is gone.
bool is_large_game_file(const Input& input) {
  const std::string extension = extension_of(input.path);
  const bool is_image = extension == ".img" || extension == ".bin" || extension == ".iso";
  return (is_image && input.file->size() > 4 * limits::mebibyte) || disc::is_ff8_archive(input.path);
}

std::optional<Result<Contents>> read_image(const Input& input) {
  const Bytes head = read_part(*input.file, 0, 16);
  for (const PackedDisc& packed : packed_discs) {
    if (starts_with(head, packed.signature)) return fail("{}", packed.message);
  }
  if (const auto sectors = disc::open_sectors(input.file)) return disc::read_disc(input, sectors);
  if (is_large_game_file(input)) return disc::read_disc(input, input.file);
  return std::nullopt;
}

Result<Contents> read_cue(const Input& sheet) {
  Input track = sheet;
  TRY(track.path, disc::data_file_of_cue(*sheet.files, sheet.path, *sheet.file, *sheet.host->codecs));
  TRY(track.file, within(track.path, sheet.files->open(track.path)));
  auto contents = read_image(track);
  if (!contents) return fail("{} is no disc image; dump the disc again", track.path);
  return within(name_of(track.path), *std::move(contents));
}

Result<Contents> read_rom(const Input& input, Result<Bytes> file) {
  TRY(Bytes bytes, std::move(file));
  TRY(const rom::Rom rom, rom::open_rom(input, std::move(bytes)));
  return rom::contents_of(rom, name_of(input.path));
}

std::optional<Result<Contents>> read_any_game(const Input& input) {
  if (extension_of(input.path) == ".cue") return read_cue(input);
  if (is_boot_file(input.path)) return disc::read_copied_disc(input, folder_of(input.path));
  const Bytes head = read_part(*input.file, 0, psf_signature.size() + 1);
  if (starts_with(head, psf_signature) && head.back() == nintendo_64_psf)
    return read_all(*input.file).and_then([&](const Bytes& bytes) { return rom::read_usf(input, bytes); });
  if (std::optional<Result<Bytes>> file = rom::read_rom_file(input)) return read_rom(input, *std::move(file));
  return read_image(input);
}

}  // namespace

std::optional<Result<Contents>> read_game(const Input& input) {
  std::optional<Result<Contents>> game = read_any_game(input);
  if (!game) return std::nullopt;
  return within(input.path, *std::move(game));
}

std::vector<std::string> inputs_under(const FileSystem& files, const std::string& folder) {
  std::vector<std::string> paths = files_under(files, folder);
  std::vector<std::string> copied_discs;
  std::set<std::string> sheets;
  for (const std::string& path : paths) {
    if (is_boot_file(path)) copied_discs.push_back(join_path(folder_of(path), ""));
    if (extension_of(path) == ".bin" || extension_of(path) == ".img")
      sheets.insert(lower(join_path(folder_of(path), stem_of(path) + ".cue")));
  }
  std::erase_if(paths, [&](const std::string& path) {
    const auto holds_it = [&](const std::string& root) { return path.starts_with(root); };
    return sheets.contains(lower(path)) || (!is_boot_file(path) && std::ranges::any_of(copied_discs, holds_it));
  });
  return paths;
}

}  // namespace reprise
