#include "reprise/level.hpp"

#include <cmath>

#include "akao/text/master_volume.h"
#include "api/family.h"
#include "api/packages.h"
#include "api/state.h"
#include "api/text.h"
#include "audioseq/text/master_volume.h"
#include "base/files.h"
#include "base/portable_math.h"
#include "base/reader.h"
#include "container/audioseq_files.h"
#include "reprise/export.hpp"

namespace reprise {
namespace {

using detail::Access;

Bytes sequence_of(const Song& song) { return to_bytes(Access::of(song).sequence->bytes()); }

bool plays_alike(const SongInfo& a, const SongInfo& b) {
  return a.end.tick == b.end.tick && a.tracks == b.tracks && a.instruments.size() == b.instruments.size();
}

Result<Song> rewrite(const Song& song, const text::MasterVolumes& volumes, int highest) {
  const std::shared_ptr<const Disassembly> own = source_of(song);
  TRY(const Disassembly source, own ? *own : disassemble(song));
  const std::optional<std::string> text = text::with_master_volume(source, volumes, highest);
  Result<Song> changed = text ? song_from_text(song, *text, own != nullptr) : fail("");
  if (changed && plays_alike(changed->info(), song.info())) return changed;
  return fail("{}: its volume cannot be changed without changing more; edit it by hand with `reprise disasm`",
              Access::of(song).label);
}

Result<Bytes> repack(const Codecs& codecs, ByteView archive, std::span<const Leveled> songs) {
  TRY(std::vector<NamedBytes> members, codecs.unzip(archive, limits::unpacked_bytes));
  for (const Leveled& leveled : songs) {
    const std::string& name = package_of(leveled.song)->sequence_name;
    const auto member = std::ranges::find(members, name, &NamedBytes::name);
    if (member == members.end()) return fail("no longer holds {}", name);
    member->bytes = sequence_of(leveled.song);
  }
  return codecs.zip(members);
}

Result<std::vector<NamedBytes>> save_package(const Host& host, const std::string& path,
                                             std::span<const Leveled> songs) {
  TRY(const Bytes original, read_file(*host.files, path));
  if (starts_with(original, "PK\3\4")) {
    TRY(Bytes archive, repack(*host.codecs, original, songs));
    return std::vector<NamedBytes>{{name_of(path), std::move(archive)}};
  }
  TRY(std::vector<NamedBytes> files, companions_of(*host.files, path));
  files.insert(files.begin(), {name_of(path), sequence_of(songs.front().song)});
  return files;
}

NamedBytes save_alone(const Song& song) {
  const auto& state = Access::of(song);
  const std::string& path = state.album->path;
  if (const auto source = source_of(song)) return {name_of(path), to_bytes(as_bytes(source->text))};
  NamedBytes file = extract_sequence(song);
  // A bare sequence keeps its name, which may tell its font.
  const bool was_bare = found_of(song).place.empty() && (is_sequence_name(path) || extension_of(path) == ".snd");
  file.name = was_bare ? name_of(path) : state.entry().name + extension_of(file.name);
  return file;
}

}  // namespace

Result<Leveled> scale_master_volume(const Song& song, double gain) {
  if (!std::isfinite(gain) || gain <= 0) return fail("the gain must be a number above 0");
  const text::MasterVolumes volumes =
      with_family(*Access::of(song).sequence, [](const auto& sequence) { return master_volumes(sequence); });
  const int before = volumes.highest();
  if (before == 0) return Leveled{song, 0, 0};
  const int wanted = math::round(before * math::exp2(math::log2(gain) / (volumes.squared ? 2 : 1)));
  const int after = std::clamp(wanted, 1, std::max(before, volumes.most));
  TRY(Song changed, after == before ? song : for_user(rewrite(song, volumes, after)));
  return Leveled{std::move(changed), before, after};
}

Result<std::vector<NamedBytes>> save_leveled(std::span<const Leveled> songs) {
  const auto is_packed = [](const Leveled& leveled) { return package_of(leveled.song) != nullptr; };
  if (!songs.empty() && std::ranges::all_of(songs, is_packed)) {
    const auto& album = *Access::of(songs.front().song).album;
    return for_user(within(album.path, save_package(album.session->host, album.path, songs)));
  }
  std::vector<NamedBytes> files;
  for (const Leveled& leveled : songs) files.push_back(save_alone(leveled.song));
  return files;
}

}  // namespace reprise
