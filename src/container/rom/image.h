// A cartridge image: its byte order, its header and its checksum.
#pragma once

#include <optional>
#include <string_view>

#include "reprise/result.hpp"

namespace reprise::rom {

constexpr std::size_t header_size = 0x40;
constexpr std::size_t largest_cartridge = std::size_t{64} << 20;
/// The boot code loads what lies between these, and the checksum covers it.
constexpr std::size_t program_start = 0x1000;
constexpr std::size_t program_end = 0x101000;

/// As .z64, .v64 and .n64 files usually are.
enum class ByteOrder : std::uint8_t { big_endian, swapped_pairs, little_endian };

/// Nothing if `head` does not start a ROM.
std::optional<ByteOrder> byte_order_of(ByteView head);

/// From `order` to big-endian, or back.
void reorder(Bytes& bytes, ByteOrder order);

struct Header {
  std::string game;  // two letters
  char region = 0;
  std::string title;
  std::uint32_t entry_point = 0;  // where in memory the program is loaded
};

Header read_header(ByteView rom);

/// True if all the bytes are the same, as in padding.
bool is_one_value(ByteView bytes);

/// Where the pattern begins that fills the ROM out to its size.
std::size_t start_of_filling(ByteView rom);

/// The lock-out chip, whose boot code decides how the checksum is made.
enum class Cic : std::uint8_t { nus_6102, nus_6103, nus_6105, nus_6106 };

constexpr std::size_t checksum_field = 0x10;
constexpr std::size_t checksum_size = 8;

Bytes checksum(ByteView rom, Cic cic);

/// By the boot code, or else by which chip's checksum the header holds.
std::optional<Cic> cic_of(ByteView rom);

}  // namespace reprise::rom
