#include "container/contents.h"

#include "base/files.h"
#include "base/reader.h"
#include "container/akao_banks.h"
#include "container/akao_scan.h"
#include "container/audioseq_files.h"
#include "container/games.h"
#include "container/psf/psf.h"
#include "container/text_song.h"

namespace reprise {
namespace {

bool is_instr_file(const Input& input, ByteView bytes) {
  const std::string extension = extension_of(input.path);
  if (extension == ".dat")
    return find_file(*input.files, folder_of(input.path), stem_of(input.path) + ".ALL").has_value();
  return extension == ".all" && akao::is_instr_all(bytes);
}

Result<Contents> read_instr_file(const Input& input) {
  TRY(akao::SampleSet set, load_instr_pair(*input.files, input.path));
  return Contents{.sets = {std::make_shared<akao::SampleSet>(std::move(set))},
                  .why_empty = "holds Final Fantasy VII's instruments, not a song; give it to --bank"};
}

Result<Contents> read_any_psf(const Input& input, ByteView bytes) {
  const int version = LittleReader(bytes, psf_signature.size()).u8();
  if (version == playstation_psf) return read_psf(input, bytes);
  return Contents{.why_empty = fmt::format(
                      "is a rip of another console (PSF type 0x{:02X}); only PSF and USF hold this music", version)};
}

}  // namespace

Result<Input> open_input(const Host& host, const std::string& path) {
  TRY(auto file, within(path, host.files->open(path)));
  return Input{&host, host.files.get(), path, std::move(file)};
}

Result<Contents> read_contents(const Input& input) {
  if (auto game = read_game(input)) return *std::move(game);
  TRY(const Bytes bytes, within(input.path, read_all(*input.file)));
  if (bytes.empty()) return Contents{.why_empty = "is empty"};
  if (auto text = read_text_song(input, bytes)) return *std::move(text);
  if (is_instr_file(input, bytes)) return read_instr_file(input);
  if (starts_with(bytes, psf_signature)) return within(input.path, read_any_psf(input, bytes));
  if (auto audioseq = read_audioseq_file(input, bytes)) return *std::move(audioseq);
  return within(input.path, read_akao_file(bytes, name_of(input.path)));
}

}  // namespace reprise
