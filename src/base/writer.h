// The one way binary files are built.
#pragma once

#include "base/reader.h"

namespace reprise {

constexpr std::size_t round_up(std::size_t size, std::size_t multiple) {
  return (size + multiple - 1) / multiple * multiple;
}

/// Writes into a byte vector, which grows as needed. Values are cut to the width written.
template <std::endian Order>
class Writer {
 public:
  /// Appends.
  explicit Writer(Bytes& bytes) : Writer(bytes, bytes.size()) {}
  /// Overwrites from `position`.
  Writer(Bytes& bytes, std::size_t position) : bytes_(&bytes), position_(position) {}

  Writer& u8(std::int64_t value) { return number(value, 1); }
  Writer& u16(std::int64_t value) { return number(value, 2); }
  Writer& u24(std::int64_t value) { return number(value, 3); }
  Writer& u32(std::int64_t value) { return number(value, 4); }
  Writer& f32(float value) { return u32(std::bit_cast<std::uint32_t>(value)); }
  Writer& text(std::string_view text) { return bytes(as_bytes(text)); }
  Writer& align(std::size_t multiple) { return zeros(round_up(position_, multiple) - position_); }

  Writer& number(std::int64_t value, int size) {
    std::uint8_t* out = claim(size);
    for (int i = 0; i < size; ++i) {
      out[Order == std::endian::little ? i : size - 1 - i] = static_cast<std::uint8_t>(value >> (8 * i));
    }
    return *this;
  }
  Writer& bytes(ByteView bytes) {
    std::ranges::copy(bytes, claim(bytes.size()));
    return *this;
  }
  Writer& zeros(std::size_t count) {
    std::fill_n(claim(count), count, 0);
    return *this;
  }
  Writer& samples(std::span<const std::int16_t> samples) {
    if constexpr (Order == std::endian::native) {
      bytes({reinterpret_cast<const std::uint8_t*>(samples.data()), samples.size_bytes()});
    } else {
      for (const std::int16_t sample : samples) u16(sample);
    }
    return *this;
  }

  std::size_t position() const { return position_; }

 private:
  std::uint8_t* claim(std::size_t size) {
    position_ += size;
    if (bytes_->size() < position_) bytes_->resize(position_);
    return bytes_->data() + position_ - size;
  }

  Bytes* bytes_;
  std::size_t position_;
};

using LittleWriter = Writer<std::endian::little>;
using BigWriter = Writer<std::endian::big>;

}  // namespace reprise
