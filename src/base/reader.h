// The one way bytes of a file are read.
#pragma once

#include <algorithm>
#include <bit>
#include <string_view>

#include "reprise/result.hpp"

namespace reprise {

/// The part of `bytes` that really lies in [offset, offset + size).
inline ByteView slice(ByteView bytes, std::uint64_t offset, std::uint64_t size = UINT64_MAX) {
  if (offset > bytes.size()) return {};
  return bytes.subspan(offset, std::min<std::uint64_t>(size, bytes.size() - offset));
}

inline bool fits(ByteView bytes, std::uint64_t offset, std::uint64_t size) {
  return offset <= bytes.size() && size <= bytes.size() - offset;
}

inline std::string_view as_text(ByteView bytes) { return {reinterpret_cast<const char*>(bytes.data()), bytes.size()}; }
inline ByteView as_bytes(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}
inline Bytes to_bytes(ByteView bytes) { return {bytes.begin(), bytes.end()}; }
inline bool starts_with(ByteView bytes, std::string_view signature) { return as_text(bytes).starts_with(signature); }
inline bool all_zero(ByteView bytes) {
  return std::ranges::all_of(bytes, [](std::uint8_t byte) { return byte == 0; });
}

/// A bounded cursor. Reading past the end gives zeros and is remembered, so a parser checks ok() once per record.
template <std::endian Order>
class Reader {
 public:
  explicit Reader(ByteView bytes, std::uint64_t position = 0) : bytes_(bytes), position_(position) {}

  std::uint8_t u8() { return static_cast<std::uint8_t>(number(1)); }
  std::uint16_t u16() { return static_cast<std::uint16_t>(number(2)); }
  std::uint32_t u24() { return number(3); }
  std::uint32_t u32() { return number(4); }
  std::int8_t s8() { return static_cast<std::int8_t>(u8()); }
  std::int16_t s16() { return static_cast<std::int16_t>(u16()); }
  float f32() { return std::bit_cast<float>(u32()); }

  ByteView take(std::uint64_t size) {
    const ByteView taken = slice(bytes_, position_, size);
    skip(size);
    return taken;
  }
  Reader& skip(std::uint64_t size) {
    position_ += size;
    return *this;
  }

  bool ok() const { return position_ <= bytes_.size(); }
  std::size_t position() const { return std::min<std::uint64_t>(position_, SIZE_MAX); }
  std::size_t remaining() const { return ok() ? bytes_.size() - position_ : 0; }

 private:
  std::uint32_t number(int size) {
    std::uint32_t value = 0;
    if (fits(bytes_, position_, size)) {
      for (int i = 0; i < size; ++i) {
        const int place = Order == std::endian::little ? i : size - 1 - i;
        value |= std::uint32_t{bytes_[position_ + i]} << (8 * place);
      }
    }
    position_ += size;
    return value;
  }

  ByteView bytes_;
  std::uint64_t position_;
};

using LittleReader = Reader<std::endian::little>;
using BigReader = Reader<std::endian::big>;

}  // namespace reprise
