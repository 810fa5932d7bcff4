#include "container/rom/image.h"

#include "base/crc32.h"
#include "base/writer.h"

namespace reprise::rom {
namespace {

std::uint32_t seed_of(Cic cic) {
  constexpr std::array<std::uint32_t, 4> seeds{0xF8CA4DDC, 0xA3886759, 0xDF26F436, 0x1FEA617A};
  return seeds[static_cast<std::size_t>(cic)];
}

std::uint32_t combine(Cic cic, std::uint32_t first, std::uint32_t second, std::uint32_t third) {
  if (cic == Cic::nus_6103) return (first ^ second) + third;
  if (cic == Cic::nus_6106) return first * second + third;
  return first ^ second ^ third;
}

/// With the size known to the compiler, this takes a fraction of the time.
template <std::size_t Unit>
void reverse_units(std::span<std::uint8_t> bytes) {
  for (std::size_t at = 0; at + Unit <= bytes.size(); at += Unit) {
    for (std::size_t i = 0; i < Unit / 2; ++i) std::swap(bytes[at + i], bytes[at + Unit - 1 - i]);
  }
}

}  // namespace

std::optional<ByteOrder> byte_order_of(ByteView head) {
  switch (BigReader(head).u32()) {
    case 0x80371240: return ByteOrder::big_endian;
    case 0x37804012: return ByteOrder::swapped_pairs;
    case 0x40123780: return ByteOrder::little_endian;
    default: return std::nullopt;
  }
}

void reorder(Bytes& bytes, ByteOrder order) {
  if (order == ByteOrder::big_endian) return;
  if (order == ByteOrder::swapped_pairs) return reverse_units<2>(bytes);
  reverse_units<4>(bytes);
}

Header read_header(ByteView rom) {
  constexpr std::size_t game_field = 0x3C;
  constexpr std::size_t title_field = 0x20;
  constexpr std::size_t title_size = 20;
  constexpr std::size_t entry_point_field = 0x08;
  BigReader in(rom, game_field);
  return {.game = std::string(as_text(in.take(2))),
          .region = static_cast<char>(in.u8()),
          .title = std::string(as_text(slice(rom, title_field, title_size))),
          .entry_point = BigReader(rom, entry_point_field).u32()};
}

bool is_one_value(ByteView bytes) { return std::ranges::adjacent_find(bytes, std::not_equal_to{}) == bytes.end(); }

std::size_t start_of_filling(ByteView rom) {
  constexpr std::size_t period = 0x100;  // of bytes that count up, and a multiple of that of one byte or word repeated
  if (rom.size() < 2 * period) return rom.size();
  std::size_t start = rom.size() - period;
  while (start > 0 && rom[start - 1] == rom[start - 1 + period]) --start;
  return start + 2 * period <= rom.size() ? start : rom.size();
}

Bytes checksum(ByteView rom, Cic cic) {
  constexpr std::size_t key_start = 0x750;  // the 6105 mixes 256 bytes of its own boot code in
  std::uint32_t sum = seed_of(cic);
  std::uint32_t carries = sum;
  std::uint32_t parity = sum;
  std::uint32_t turned_sum = sum;
  std::uint32_t mix = sum;
  std::uint32_t keyed_sum = sum;
  for (std::size_t at = program_start; at < program_end; at += 4) {
    const std::uint32_t word = BigReader(rom, at).u32();
    const std::uint32_t turned = std::rotl(word, static_cast<int>(word % 32));
    sum += word;
    carries += sum < word ? 1 : 0;
    parity ^= word;
    turned_sum += turned;
    mix ^= mix > word ? turned : sum ^ word;
    keyed_sum += word ^ (cic == Cic::nus_6105 ? BigReader(rom, key_start + at % 0x100).u32() : turned_sum);
  }
  Bytes words;
  BigWriter(words).u32(combine(cic, sum, carries, parity)).u32(combine(cic, turned_sum, mix, keyed_sum));
  return words;
}

std::optional<Cic> cic_of(ByteView rom) {
  switch (crc32(slice(rom, header_size, program_start - header_size))) {
    case 0x6170A4A1:  // the 6101 sums as the 6102 does
    case 0x90BB6CB5: return Cic::nus_6102;
    case 0x0B050EE0: return Cic::nus_6103;
    case 0x98BC2C86: return Cic::nus_6105;
    case 0xACC8580A: return Cic::nus_6106;
    default: break;
  }
  for (const Cic cic : {Cic::nus_6102, Cic::nus_6103, Cic::nus_6105, Cic::nus_6106}) {
    if (std::ranges::equal(checksum(rom, cic), slice(rom, checksum_field, checksum_size))) return cic;
  }
  return std::nullopt;
}

}  // namespace reprise::rom
