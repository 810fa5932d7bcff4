// The CRC-32 of zlib, PSF and BPS. The core cannot link zlib, which the browser lacks.
#pragma once

#include <array>

#include "reprise/result.hpp"

namespace reprise {

inline std::uint32_t crc32(ByteView bytes) {
  static constexpr auto table = [] {
    std::array<std::uint32_t, 256> entries{};
    for (std::uint32_t i = 0; i < entries.size(); ++i) {
      entries[i] = i;
      for (int bit = 0; bit < 8; ++bit) entries[i] = (entries[i] >> 1) ^ ((entries[i] & 1) * 0xEDB88320);
    }
    return entries;
  }();
  std::uint32_t crc = ~0U;
  for (const std::uint8_t byte : bytes) crc = table[(crc ^ byte) & 0xFF] ^ (crc >> 8);
  return ~crc;
}

}  // namespace reprise
