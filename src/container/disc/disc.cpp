#include "container/disc/disc.h"

#include "akao/detect.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/akao_scan.h"
#include "container/disc/ff8_archive.h"
#include "container/disc/iso9660.h"
#include "container/disc/known_games.h"
#include "container/disc/sectors.h"
#include "container/lzs.h"

namespace reprise::disc {
namespace {

using SharedFile = std::shared_ptr<const File>;

/// FF7's pictures and models are compressed like its scripts and are most of the disc, but hold no music.
bool may_hold_packed_songs(std::string_view path) {
  const std::string extension = extension_of(path);
  return extension != ".mim" && extension != ".bsx" && extension != ".bcx";
}

/// A file that has been read may not be replaced, and people render into the folder of their copy.
bool is_an_output(const std::string& path) {
  constexpr std::array<std::string_view, 7> extensions{".wav", ".flac", ".ogg", ".opus", ".mp3", ".mid", ".sf2"};
  return std::ranges::count(extensions, extension_of(path)) > 0;
}

/// `parts`, and between them the rest of `whole` under its name.
std::vector<Extent> fill_gaps(const Extent& whole, std::span<const Extent> parts) {
  std::vector<Extent> all;
  std::uint64_t at = whole.start;
  for (const Extent& part : parts) {
    if (part.start < at || part.start >= whole.end()) continue;
    if (part.start > at) all.push_back({whole.path, at, part.start - at});
    all.push_back({part.path, part.start, std::min(part.size, whole.end() - part.start)});
    at = all.back().end();
  }
  if (at < whole.end()) all.push_back({whole.path, at, whole.end() - at});
  return all;
}

/// Goes through a game's files one by one, wherever they are kept.
class GameScan {
 public:
  GameScan(const Input& input, std::uint64_t total_size) : input_(&input), total_size_(total_size) {}

  /// `extent` is a file of the game, or has no path if it is sectors that no file claims.
  Result<> add(const SharedFile& file, const Extent& extent) {
    paths_.push_back(extent.path);
    const std::string name = lower(name_of(extent.path));
    if (same_letters(name, boot_file)) boot_text_ = as_text(read_part(*file, extent.start, sector_size));
    if (name == "instr.all" || name == "instr.dat" || name == "instr2.all" || name == "instr2.dat") {
      instr_files_[name] = {extent.path,
                            read_part(*file, extent.start, std::min<std::uint64_t>(extent.size, limits::mebibyte))};
    }
    if (!is_ff8_archive(name)) return add_member(file, extent, extent);
    for (const Extent& member : fill_gaps(extent, ff8_music_members(*file, extent))) {
      TRY_TO(add_member(file, member, member.path == extent.path ? extent : member));
    }
    return {};
  }

  /// `label` is what the disc is called, which may be all that tells its game.
  Contents finish(std::string_view label) && {
    for (const std::string stem : {"instr", "instr2"}) add_instr_pair(stem);
    const std::string_view game = game_of(paths_, boot_text_);
    Contents contents = std::move(scan_).finish(akao::dialect_of_game(game.empty() ? label : game));
    std::ranges::stable_sort(contents.songs, {}, song_id_of);
    for (FoundSong& song : contents.songs) {
      song.tags.game = game;
      if (song.tags.title.empty()) song.tags.title = fmt::format("Song id {}", song_id_of(song));
    }
    if (!contents.songs.empty()) contents.songs.front().warnings = std::move(warnings);
    contents.why_empty = "holds no AKAO song: its game has another sound driver, or keeps its songs compressed";
    return contents;
  }

  Warnings warnings;

 private:
  void add_instr_pair(const std::string& stem) {
    if (!instr_files_.contains(stem + ".all")) return;
    const NamedBytes& all = instr_files_[stem + ".all"];
    if (auto set = within(all.name, akao::read_instr_pair(all.bytes, instr_files_[stem + ".dat"].bytes))) {
      set->name = all.name;
      scan_.add_set(*std::move(set), 0);
    } else {
      warnings.push_back(set.error().message);
    }
  }

  /// Places are named as offsets into `named`.
  Result<> add_member(const SharedFile& file, const Extent& member, const Extent& named) {
    const AkaoScan::Place place{.name = named.path.empty() ? "the disc's data" : named.path,
                                .offset = member.path.empty() ? member.start : member.start - named.start,
                                .position = done_,
                                .is_resident = is_resident_set(member.path),
                                .title = stem_of(member.path)};
    if (!member.path.empty() && is_lzs(read_part(*file, member.start, 4), member.size)) {
      if (!may_hold_packed_songs(member.path)) return advance(member.size);
      if (scan_.scan_packed(read_part(*file, member.start, member.size), place)) return advance(member.size);
    }
    return scan_.scan(file, member.start, member.size, place, [&](std::uint64_t bytes) { return advance(bytes); });
  }

  Result<> advance(std::uint64_t bytes) {
    done_ += bytes;
    const double share = std::min(1.0, static_cast<double>(done_) / static_cast<double>(total_size_));
    if (input_->progress && !input_->progress(share)) return fail("the scan was cancelled");
    return {};
  }

  const Input* input_;
  std::uint64_t total_size_;
  std::uint64_t done_ = 0;
  AkaoScan scan_;
  std::vector<std::string> paths_;
  std::string boot_text_;
  std::map<std::string, NamedBytes> instr_files_;
};

/// Sound tracks and movies may have entries that lead beyond the data track; only a file that is cut tells of harm.
bool is_cut_short(const Volume& volume, std::uint64_t size) {
  return std::ranges::any_of(volume.files, [&](const Extent& file) {
    const std::string extension = extension_of(file.path);
    return file.end() > size && (file.start < size || extension == ".dat" || extension == ".all");
  });
}

}  // namespace

Result<Contents> read_disc(const Input& input, const SharedFile& sectors) {
  const Volume volume = read_volume(*sectors);
  const bool is_loose_file = sectors == input.file && !has_volume(*sectors);
  GameScan scan(input, sectors->size());
  const Extent whole{is_loose_file ? name_of(input.path) : "", 0, sectors->size()};
  for (const Extent& extent : fill_gaps(whole, volume.files)) TRY_TO(scan.add(sectors, extent));

  const bool is_cut = is_cut_short(volume, sectors->size());
  const std::string cut = "the image ends before its last files do, so songs may be missing; copy or dump it again";
  if (is_cut) scan.warnings.push_back(cut);
  Contents contents = std::move(scan).finish(volume.name + " " + stem_of(input.path));
  if (is_cut && contents.songs.empty()) return fail("{}", cut);
  return contents;
}

Result<Contents> read_copied_disc(const Input& input, const std::string& folder) {
  std::vector<std::string> paths = files_under(*input.files, folder);
  std::erase_if(paths, is_an_output);
  std::uint64_t total_size = 0;
  for (const std::string& path : paths) {
    if (const Result<SharedFile> file = input.files->open(path)) total_size += (*file)->size();
  }
  GameScan scan(input, total_size);
  for (const std::string& path : paths) {
    // Systems cannot copy the movies of a PlayStation disc, and leave files that fail to open.
    if (const Result<SharedFile> file = within(path, input.files->open(path)); !file) {
      scan.warnings.push_back(file.error().message);
    } else if ((*file)->size() > 0) {
      TRY_TO(scan.add(*file, {path.substr(join_path(folder, "").size()), 0, (*file)->size()}));
    }
  }
  return std::move(scan).finish(name_of(folder));
}

}  // namespace reprise::disc
