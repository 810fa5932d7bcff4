#include "container/akao_banks.h"

#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"

namespace reprise {
namespace {

void keep(Result<akao::SampleSet> set, akao::SampleSets& sets, Warnings& warnings) {
  if (set) {
    sets.push_back(std::make_shared<akao::SampleSet>(*std::move(set)));
  } else {
    warnings.push_back(set.error().message);
  }
}

Result<akao::SampleSet> load_set(const FileSystem& files, const std::string& path) {
  TRY(const Bytes bytes, read_file(files, path));
  TRY(akao::SampleSet set, within(path, akao::read_sample_set(bytes)));
  set.name = path;
  return set;
}

/// The id of the set in a file, if it holds one.
std::optional<std::uint32_t> peek_set_id(const FileSystem& files, const std::string& path) {
  constexpr std::size_t header_and_records = 0x4040;
  const auto file = files.open(path);
  if (!file) return std::nullopt;
  // Most neighbours are other things, such as last time's output, and get only a glance. A song has its size where a
  // set's id has zeros.
  const Bytes start = read_part(**file, 0, akao::signature.size() + sizeof(std::uint32_t));
  const std::uint32_t id = LittleReader(start, akao::signature.size()).u32();
  if (!starts_with(start, akao::signature) || id > UINT16_MAX) return std::nullopt;
  return akao::sample_set_size(read_part(**file, 0, header_and_records)) ? std::optional(id) : std::nullopt;
}

/// Sets that neighbouring songs use would cover the same numbers with the wrong sounds, so each needs a reason.
std::vector<std::string> sets_meant_for(const FileSystem& files, const std::string& folder,
                                        const std::string& song_path, const akao::Song& song) {
  if (const auto own = find_file(files, folder, stem_of(song_path) + ".bank"); own && *own != song_path) return {*own};
  std::vector<std::string> meant;
  std::vector<std::string> others;
  for (const FolderEntry& entry : *files.list(folder)) {
    const std::string path = join_path(folder, entry.name);
    const std::string extension = extension_of(path);
    const bool same_name = same_letters(stem_of(path), stem_of(song_path));
    if (entry.is_folder || (!same_name && extension != ".bank" && extension != ".dat" && extension != ".bin")) continue;
    const std::optional<std::uint32_t> id = peek_set_id(files, path);
    if (id) (same_name || (*id != 0 && *id == song.header.named_set()) ? meant : others).push_back(path);
  }
  if (meant.empty()) return others.size() == 1 && song.header.named_set() == 0 ? others : meant;
  for (const char* resident : {"WAVE0000.DAT", "WAVE0005.DAT"}) {  // Vagrant Story loads these at boot
    if (const auto path = find_file(files, folder, resident)) meant.push_back(*path);
  }
  return meant;
}

/// A pair that is named after the song replaces the game's INSTR. If it is an INSTR2, find_own_instr2() takes it.
void add_instr_pairs(const FileSystem& files, const std::string& folder, const std::string& song_path,
                     const akao::Song& song, akao::SampleSets& sets, Warnings& warnings) {
  if (const auto path = find_file(files, folder, stem_of(song_path) + ".ALL")) {
    Result<akao::SampleSet> own = load_instr_pair(files, *path);
    if (own && !own->is_choir()) keep(std::move(own), sets, warnings);
  }
  for (const std::string name : {"INSTR.ALL", "INSTR2.ALL"}) {
    if (name == "INSTR2.ALL" && !akao::needs_choir(song)) continue;
    if (const auto path = find_file(files, folder, name)) keep(load_instr_pair(files, *path), sets, warnings);
  }
}

}  // namespace

Result<akao::SampleSet> load_instr_pair(const FileSystem& files, const std::string& path) {
  const std::string stem = stem_of(path);
  const auto all_path = find_file(files, folder_of(path), stem + ".ALL");
  const auto dat_path = find_file(files, folder_of(path), stem + ".DAT");
  if (!all_path || !dat_path)
    return fail("{}: needs {}.{} beside it; copy both from the game's SOUND folder", path, stem,
                all_path ? "DAT" : "ALL");
  TRY(const Bytes all, read_file(files, *all_path));
  TRY(const Bytes dat, read_file(files, *dat_path));
  TRY(akao::SampleSet set, within(*all_path, akao::read_instr_pair(all, dat)));
  set.name = *all_path;
  return set;
}

std::vector<std::string> bank_folders(const FileSystem& files, const std::string& song_path) {
  std::vector<std::string> folders;
  for (const char* relative : {".", "bank", "sound", "../bank", "../sound", "../../sound"}) {
    const std::optional<std::string> folder = find_file(files, folder_of(song_path), relative);
    if (folder && files.list(*folder)) folders.push_back(*folder);
  }
  return folders;
}

std::shared_ptr<const akao::SampleSet> find_own_instr2(const FileSystem& files, const std::string& song_path,
                                                       Warnings& warnings) {
  for (const std::string& folder : bank_folders(files, song_path)) {
    const std::optional<std::string> path = find_file(files, folder, stem_of(song_path) + ".ALL");
    if (!path) continue;
    akao::SampleSets found;
    keep(load_instr_pair(files, *path), found, warnings);
    if (!found.empty() && found.front()->is_choir()) return found.front();
  }
  return nullptr;
}

akao::SampleSets find_sets_beside(const FileSystem& files, const std::string& song_path, const akao::Song& song,
                                  Warnings& warnings) {
  akao::SampleSets sets;
  for (const std::string& folder : bank_folders(files, song_path)) {
    if (song.dialect->has_instr_pairs()) {
      add_instr_pairs(files, folder, song_path, song, sets, warnings);
    } else {
      for (const std::string& path : sets_meant_for(files, folder, song_path, song))
        keep(load_set(files, path), sets, warnings);
    }
    if (!sets.empty()) break;
  }
  return sets;
}

}  // namespace reprise
