#include "container/lzs.h"

#include "base/reader.h"

namespace reprise {
namespace {

constexpr std::size_t header_size = 4;
constexpr std::size_t console_ram = 2 << 20;

}  // namespace

bool is_lzs(ByteView head, std::uint64_t size) {
  constexpr std::size_t sector_padding = 2048;
  const std::uint64_t packed = LittleReader(head).u32();
  return packed != 0 && packed <= console_ram && header_size + packed <= size &&
         size - header_size - packed < sector_padding;
}

std::optional<Bytes> unpack_lzs(ByteView bytes) {
  constexpr std::size_t window = 0x1000;
  constexpr std::size_t first_written = 0xFEE;
  if (!is_lzs(bytes, bytes.size())) return std::nullopt;
  LittleReader in(slice(bytes, header_size, LittleReader(bytes).u32()));
  Bytes out;
  for (unsigned flags = 1; in.remaining() > 0 && out.size() < console_ram; flags >>= 1) {
    if (flags == 1) flags = 0x100 | in.u8();
    if (in.remaining() == 0) break;
    if ((flags & 1) != 0) {
      out.push_back(in.u8());
      continue;
    }
    const std::size_t low = in.u8();
    const std::size_t high = in.u8();
    const std::size_t distance = (out.size() + first_written - (low | (high & 0xF0) << 4) - 1) % window + 1;
    for (std::size_t count = (high & 15) + 3; count > 0; --count)
      out.push_back(distance > out.size() ? 0 : out[out.size() - distance]);
  }
  return out;
}

}  // namespace reprise
