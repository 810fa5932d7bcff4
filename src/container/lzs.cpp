#include "container/lzs.h"

#include "base/reader.h"

namespace reprise {

std::optional<Bytes> unpack_lzs(ByteView bytes) {
  constexpr std::size_t sector_padding = 2048;
  constexpr std::size_t console_ram = 2 << 20;
  constexpr std::size_t window = 0x1000;
  constexpr std::size_t first_written = 0xFEE;
  LittleReader header(bytes);
  const std::size_t size = header.u32();
  if (size == 0 || size > header.remaining() || header.remaining() - size >= sector_padding || size > console_ram)
    return std::nullopt;

  Bytes out;
  LittleReader in(header.take(size));
  for (unsigned flags = 1; in.remaining() > 0; flags >>= 1) {
    if (flags == 1) flags = 0x100 | in.u8();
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
