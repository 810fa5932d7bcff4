#include "container/disc/iso9660.h"

#include <set>

#include "base/files.h"
#include "base/strings.h"
#include "base/writer.h"
#include "container/disc/sectors.h"

namespace reprise::disc {
namespace {

constexpr std::uint64_t descriptor_start = 16 * sector_size;
constexpr std::string_view primary_descriptor = "\1CD001";
constexpr std::size_t volume_name_field = 40;
constexpr std::size_t volume_name_size = 32;
constexpr std::size_t root_record_field = 156;

struct Record {
  static constexpr std::size_t least_size = 34;

  Extent extent;
  bool is_folder;
};

/// Numbers are stored twice, little-endian first.
Record read_record(ByteView bytes) {
  constexpr std::size_t date_size = 7;
  constexpr int folder_flag = 2;
  LittleReader in(bytes, 1);
  const std::uint64_t attribute_sectors = in.u8();
  const std::uint64_t start = (in.u32() + attribute_sectors) * sector_size;
  const std::uint64_t size = in.skip(4).u32();
  const bool is_folder = (in.skip(4 + date_size).u8() & folder_flag) != 0;
  std::string_view name = as_text(in.take(in.skip(6).u8()));
  name = name.substr(0, name.find(';'));
  if (name.ends_with('.')) name.remove_suffix(1);
  return {{std::string(trim(name)), start, size}, is_folder};  // "." and ".." are control characters: they become ""
}

class FolderWalk {
 public:
  explicit FolderWalk(const File& sectors) : sectors_(&sectors) {}

  void enter(const Extent& folder, int depth) {
    if (depth > limits::folder_depth || !entered_.insert(folder.start).second) return;
    const Bytes records = read_part(*sectors_, folder.start, std::min(folder.size, room_));
    room_ -= records.size();
    for (std::size_t at = 0; at < records.size();) {
      const std::size_t size = records[at];
      if (size < Record::least_size) {  // a record never crosses into the next sector
        at = round_up(at + 1, sector_size);
        continue;
      }
      Record record = read_record(slice(records, at, size));
      at += size;
      if (record.extent.path.empty() || record.extent.size == 0) continue;
      record.extent.path = join_path(folder.path, record.extent.path);
      record.is_folder ? enter(record.extent, depth + 1) : files.push_back(std::move(record.extent));
    }
  }

  std::vector<Extent> files;

 private:
  const File* sectors_;
  std::set<std::uint64_t> entered_;
  std::uint64_t room_ = limits::disc_folder_bytes;
};

}  // namespace

bool has_volume(const File& sectors) {
  return starts_with(read_part(sectors, descriptor_start, primary_descriptor.size()), primary_descriptor);
}

Volume read_volume(const File& sectors) {
  const Bytes descriptor = read_part(sectors, descriptor_start, sector_size);
  if (!starts_with(descriptor, primary_descriptor)) return {};
  FolderWalk walk(sectors);
  walk.enter(read_record(slice(descriptor, root_record_field, Record::least_size)).extent, 0);
  std::ranges::stable_sort(walk.files, {}, &Extent::start);

  Volume volume{std::string(trim(as_text(slice(descriptor, volume_name_field, volume_name_size))))};
  for (Extent& file : walk.files) {
    if (volume.files.empty() || file.start >= volume.files.back().end()) volume.files.push_back(std::move(file));
  }
  return volume;
}

}  // namespace reprise::disc
