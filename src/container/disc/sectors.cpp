#include "container/disc/sectors.h"

#include <array>

#include "base/files.h"
#include "base/reader.h"
#include "container/disc/iso9660.h"

namespace reprise::disc {
namespace {

constexpr std::array<std::uint8_t, 12> sync{0, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0};
constexpr std::size_t mode_field = 15;
constexpr std::size_t raw_size = 2352;
constexpr std::size_t subchannel_size = 96;
constexpr std::size_t header_size = 16;    // sync, address and mode
constexpr std::size_t subheader_size = 8;  // of mode 2, which PlayStation discs use
constexpr std::size_t pregap_sectors = 150;

struct Framing {
  std::size_t stride;
  std::size_t first;  // where the data of sector 0 lies
};

class Sectors final : public File {
 public:
  Sectors(std::shared_ptr<const File> image, Framing framing) : image_(std::move(image)), framing_(framing) {}

  std::uint64_t size() const override {
    if (image_->size() < framing_.first + sector_size) return 0;
    return ((image_->size() - framing_.first - sector_size) / framing_.stride + 1) * sector_size;
  }

  bool read(std::uint64_t offset, std::span<std::uint8_t> into) const override {
    constexpr std::size_t sectors_at_once = 32;
    Bytes raw;
    while (!into.empty()) {
      const std::size_t count = std::min(into.size(), sectors_at_once * sector_size);
      const std::uint64_t start = raw_offset(offset);
      raw.resize(raw_offset(offset + count - 1) + 1 - start);
      if (!image_->read(start, raw)) return false;
      for (const std::uint64_t end = offset + count; offset < end;) {
        const std::size_t piece = std::min<std::uint64_t>(end - offset, sector_size - offset % sector_size);
        std::ranges::copy(slice(raw, raw_offset(offset) - start, piece), into.begin());
        into = into.subspan(piece);
        offset += piece;
      }
    }
    return true;
  }

 private:
  std::uint64_t raw_offset(std::uint64_t offset) const {
    return framing_.first + offset / sector_size * framing_.stride + offset % sector_size;
  }

  std::shared_ptr<const File> image_;
  Framing framing_;
};

bool has_sync(const File& image, std::uint64_t offset) {
  return std::ranges::equal(read_part(image, offset, sync.size()), sync);
}

std::optional<Framing> raw_framing(const File& image) {
  if (!has_sync(image, 0)) return std::nullopt;
  const bool is_mode_1 = read_part(image, mode_field, 1) == Bytes{1};
  const bool has_subchannels = !has_sync(image, raw_size) && has_sync(image, raw_size + subchannel_size);
  return Framing{raw_size + (has_subchannels ? subchannel_size : 0), header_size + (is_mode_1 ? 0 : subheader_size)};
}

}  // namespace

std::shared_ptr<const File> open_sectors(const std::shared_ptr<const File>& image) {
  const std::optional<Framing> raw = raw_framing(*image);
  if (!raw && has_volume(*image)) return image;
  const Framing framing = raw.value_or(Framing{raw_size - header_size, subheader_size});
  for (const std::size_t skipped : {std::size_t{0}, pregap_sectors}) {
    auto sectors = std::make_shared<Sectors>(image, Framing{framing.stride, framing.first + skipped * framing.stride});
    if (has_volume(*sectors)) return sectors;
  }
  return raw ? std::make_shared<Sectors>(image, *raw) : nullptr;
}

}  // namespace reprise::disc
