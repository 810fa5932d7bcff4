#include "container/disc/ff8_archive.h"

#include "akao/song.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/disc/sectors.h"

namespace reprise::disc {
namespace {

constexpr std::size_t entry_size = 8;
constexpr std::size_t first_music = 30;
constexpr std::size_t entry_count = 128;
constexpr std::uint64_t pal_index_start = 0x2800;

struct Entry {
  std::uint64_t sector;  // of the disc, not of the archive
  std::uint64_t size;
};

std::vector<Entry> read_index(const File& file, std::uint64_t start) {
  const Bytes bytes = read_part(file, start, entry_count * entry_size);
  LittleReader in(bytes);
  std::vector<Entry> index(entry_count);
  for (Entry& entry : index) entry = {in.u32(), in.u32()};
  return index;
}

/// A member is a count, then the offset and size of each of its blocks.
bool holds_music(const File& file, const Extent& member) {
  const std::uint32_t first_block = LittleReader(read_part(file, member.start, entry_size), 4).u32();
  return first_block != 0 && first_block < member.size &&
         starts_with(read_part(file, member.start + first_block, akao::signature.size()), akao::signature);
}

std::vector<Extent> members_at(const File& file, const Extent& archive, std::span<const Entry> index,
                               std::uint64_t archive_sector) {
  std::vector<Extent> members;
  for (std::size_t i = first_music; i < index.size(); ++i) {
    if (index[i].sector < archive_sector) continue;
    const Extent member{fmt::format("{}, member {}", archive.path, i),
                        archive.start + (index[i].sector - archive_sector) * sector_size, index[i].size};
    if (member.end() <= archive.end() && holds_music(file, member)) members.push_back(member);
  }
  std::ranges::stable_sort(members, {}, &Extent::start);
  return members;
}

/// A copy of the archive does not know where on the disc it lay, but its first member follows the index closely.
std::vector<std::uint64_t> possible_sectors(const Extent& archive, std::span<const Entry> index) {
  constexpr std::uint64_t longest_lead = 32;
  std::vector<std::uint64_t> sectors{archive.start / sector_size};
  std::uint64_t lowest = UINT64_MAX;
  for (const Entry& entry : index) {
    if (entry.size != 0) lowest = std::min(lowest, entry.sector);
  }
  for (std::uint64_t lead = 1; lead <= std::min(longest_lead, lowest); ++lead) sectors.push_back(lowest - lead);
  return sectors;
}

}  // namespace

bool is_ff8_archive(std::string_view path) {
  return lower(name_of(path)).starts_with("ff8disc") && extension_of(path) == ".img";
}

std::vector<Extent> ff8_music_members(const File& file, const Extent& archive) {
  std::vector<Extent> best;
  for (const std::uint64_t index_start : {std::uint64_t{0}, pal_index_start}) {
    const std::vector<Entry> index = read_index(file, archive.start + index_start);
    for (const std::uint64_t sector : possible_sectors(archive, index)) {
      std::vector<Extent> members = members_at(file, archive, index, sector);
      if (members.size() > best.size()) best = std::move(members);
    }
  }
  return best;
}

}  // namespace reprise::disc
