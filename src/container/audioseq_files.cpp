#include "container/audioseq_files.h"

#include "audioseq/detect.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/package/meta.h"

namespace reprise {
namespace {

using audioseq::DialectId;
using audioseq::Game;

FoundSong song_of(Package package) {
  const bool is_mm = package.game == Game::mm;
  AudioseqSource source{package.sequence, &audioseq::dialect_of(is_mm ? DialectId::mm : DialectId::oot)};
  if (package.font) source.fonts = {*package.font};
  FoundSong song{.tags = {package.title}, .warnings = package.guesses};
  source.package = std::make_shared<const Package>(std::move(package));
  song.source = std::move(source);
  return song;
}

Result<Contents> read_archive(const Input& input, ByteView bytes) {
  PackageFiles files{.name = name_of(input.path), .archive = to_bytes(bytes)};
  TRY(files.members, input.host->codecs->unzip(bytes, limits::unpacked_bytes));
  TRY(std::vector<Package> packages, read_packages(std::move(files)));
  Contents contents{.why_empty = "is an archive, but no music package or ROM; unpack it and give the folder"};
  for (Package& package : packages) {
    const std::string member = package.sequence_name;
    if (package.own_font && !contents.own_font) contents.own_font = std::make_shared<PackageFont>(*package.own_font);
    contents.songs.push_back(song_of(std::move(package)));
    if (packages.size() > 1) contents.songs.back().place = member;
  }
  return contents;
}

Result<Package> read_loose_package(const std::string& path, std::vector<NamedBytes> members, Bytes sequence) {
  const auto is_meta = [](const NamedBytes& member) { return extension_of(member.name).starts_with(".meta"); };
  const std::string stem = stem_of(path);
  const std::string name = stem + (std::ranges::any_of(members, is_meta) ? ".ootrs" : ".mmrs");
  members.push_back({stem + ".seq", std::move(sequence)});
  TRY(std::vector<Package> packages, read_packages({name, std::move(members), PackageFiles::Form::loose}));
  return std::move(packages.front());
}

/// A font that lies beside the sequence stays its own.
void add_labels_from_name(const std::string& name, FoundSong& song) {
  const auto& source = std::get<AudioseqSource>(song.source);
  std::optional<Package> package = read_lone_zseq({name, source.bytes});
  if (!package) return;
  if (source.package) package->own_font = source.package->own_font;
  song = song_of(*std::move(package));
}

Result<Contents> read_zbank(const Input& input) {
  TRY(auto members, companions_of(*input.files, input.path));
  TRY(Package package, read_loose_package(input.path, std::move(members), {}));
  if (!package.own_font) return fail("a font needs its .zbank and its .bankmeta side by side, with the same name");
  return Contents{.why_empty = "holds a Zelda font, not a song; give it to --bank",
                  .own_font = std::make_shared<PackageFont>(*std::move(package.own_font))};
}

std::optional<Result<Contents>> read_raw_sequence(const Input& input, ByteView bytes) {
  const bool is_named_so = is_sequence_name(input.path);
  if (is_named_so && starts_with(bytes, "M64\x1A")) return Contents{.why_empty = "is an emulator's movie, not music"};
  if (is_named_so && starts_with(bytes, "pQES"))
    return Contents{.why_empty = "is a Sony SEQ file, which is neither AKAO nor Audioseq"};
  if (starts_with(bytes, "AKAO") || starts_with(bytes, "MThd")) return std::nullopt;
  // Any bytes can be run, so --dialect alone vouches only for what begins as sequences do.
  using audioseq::usual_opening;
  const bool is_vouched = audioseq::find_dialect(input.dialect) != nullptr && bytes.front() == usual_opening;
  if (!is_named_so && !is_vouched && !audioseq::is_sequence(bytes)) return std::nullopt;
  const bool looks_right = bytes.front() == usual_opening || audioseq::find_dialect(input.dialect) != nullptr ||
                           !audioseq::possible_dialects(slice(bytes, 0, limits::sequence_bytes), nullptr).empty();
  if (!looks_right) return std::nullopt;
  return within(input.path, read_loose_sequence(input, to_bytes(bytes))).map([](FoundSong song) {
    return Contents{.songs = {std::move(song)}};
  });
}

}  // namespace

Result<std::vector<NamedBytes>> companions_of(const FileSystem& files, const std::string& path) {
  const std::string folder = folder_of(path);
  std::vector<NamedBytes> members;
  std::size_t total = 0;
  const auto add = [&](const std::string& name) -> Result<bool> {
    const std::optional<std::string> found = find_file(files, folder, name);
    if (!found || total > limits::unpacked_bytes) return false;
    TRY(Bytes bytes, read_file(files, *found));
    total += bytes.size();
    members.push_back({name, std::move(bytes)});
    return true;
  };
  for (const char* extension : {".meta", ".metadata", ".bankmeta", ".formmask"}) TRY_TO(add(stem_of(path) + extension));
  if (parse_font_number(stem_of(path))) TRY_TO(add("categories.txt"));
  TRY(const bool has_bank, add(stem_of(path) + ".zbank"));
  const auto entries = has_bank ? files.list(folder) : nullptr;
  for (std::size_t i = 0; entries && i < entries->size(); ++i) {
    if (const FolderEntry& entry = (*entries)[i]; !entry.is_folder && extension_of(entry.name) == ".zsound")
      TRY_TO(add(entry.name));
  }
  return members;
}

Result<FoundSong> read_loose_sequence(const Input& input, Bytes bytes) {
  TRY(auto members, companions_of(*input.files, input.path));
  const std::string extension = extension_of(input.path);
  FoundSong song{.source = AudioseqSource{bytes}};
  if (!members.empty()) {
    const auto names_game = [](const NamedBytes& member) {
      return contains(member.name, ".meta") || member.name == "categories.txt";
    };
    const bool is_package = std::ranges::any_of(members, names_game);
    TRY(Package package, read_loose_package(input.path, std::move(members), std::move(bytes)));
    if (!is_package) package.flaws.clear();
    song = song_of(std::move(package));
    if (is_package) return song;
  }
  if (extension == ".zseq") add_labels_from_name(name_of(input.path), song);
  auto& source = std::get<AudioseqSource>(song.source);
  source.dialect = nullptr;
  if (extension == ".m64") source.hint = &audioseq::dialect_of(DialectId::sm64);
  if (extension == ".zseq") source.hint = &audioseq::dialect_of(DialectId::mm);
  return song;
}

Result<std::shared_ptr<const audioseq::Library>> read_ctl_pair(const FileSystem& files, const std::string& path) {
  const auto read = [&](const char* extension) -> Result<Bytes> {
    const std::string name = stem_of(path) + extension;
    const std::optional<std::string> found = find_file(files, folder_of(path), name);
    if (!found) return fail("{}: needs {} beside it", path, name);
    return read_file(files, *found);
  };
  TRY(const Bytes ctl, read(".ctl"));
  TRY(Bytes tbl, read(".tbl"));
  if (audioseq::read_sm64_block(audioseq::Sm64Block::fonts, ctl) &&
      !audioseq::read_sm64_block(audioseq::Sm64Block::samples, tbl))
    return fail("{}: its .tbl does not begin with a list of sample areas; the two must come from the same build", path);
  TRY(auto fonts, within(path, audioseq::read_sm64_fonts(ctl, audioseq::SampleBank::holding(std::move(tbl)))));
  return std::make_shared<const audioseq::Library>(
      audioseq::Library{&audioseq::dialect_of(DialectId::sm64), stem_of(path) + ".ctl", {}, std::move(fonts)});
}

std::optional<Result<Contents>> read_audioseq_file(const Input& input, ByteView bytes) {
  const std::string extension = extension_of(input.path);
  if (starts_with(bytes, "PK\3\4") || starts_with(bytes, "PK\5\6"))
    return within(input.path, read_archive(input, bytes));
  if (extension == ".ootrs" || extension == ".mmrs")
    return fail("{}: is not a zip archive, as a package must be; download or pack it again", input.path);
  if (extension == ".zbank") return within(input.path, read_zbank(input));
  if (extension == ".meta" || extension == ".metadata" || extension == ".bankmeta" || extension == ".zsound")
    return Contents{.why_empty = "is part of a package; open the sequence beside it"};
  const bool is_tbl = extension == ".tbl" && audioseq::read_sm64_block(audioseq::Sm64Block::samples, bytes);
  if (extension != ".ctl" && !is_tbl) return read_raw_sequence(input, bytes);
  auto library = read_ctl_pair(*input.files, input.path);
  if (!library) return fail_no_songs(library.error().message);
  return Contents{.why_empty = "holds Super Mario 64's instruments, not a song; give it to --bank",
                  .library = *std::move(library)};
}

}  // namespace reprise
