#include "container/rom/mips.h"

#include "base/limits.h"
#include "base/writer.h"

namespace reprise::rom {
namespace {

constexpr std::size_t instruction_size = 4;

struct MipsInstruction {
  static constexpr std::uint32_t addiu = 0x09;
  static constexpr std::uint32_t ori = 0x0D;
  static constexpr std::uint32_t lui = 0x0F;

  MipsInstruction(ByteView code, std::size_t at) : word(BigReader(code, at).u32()) {}
  std::uint32_t operation() const { return word >> 26; }
  std::uint32_t source() const { return (word >> 21) & 31; }
  std::uint32_t target() const { return (word >> 16) & 31; }
  /// ADDIU extends the sign of its number and ORI does not.
  std::uint32_t addend(std::uint32_t half) const {
    return operation() == addiu ? static_cast<std::int16_t>(half) : half & 0xFFFF;
  }

  std::uint32_t word;
};

}  // namespace

std::vector<AddressLoad> find_address_loads(ByteView code) {
  constexpr std::size_t reach = 8 * instruction_size;  // compilers put other work between the two
  std::vector<AddressLoad> loads;
  for (std::size_t at = 0; fits(code, at, instruction_size); at += instruction_size) {
    const MipsInstruction upper(code, at);
    if (upper.operation() != MipsInstruction::lui || upper.source() != 0) continue;
    for (std::size_t next = at + instruction_size; next <= at + reach; next += instruction_size) {
      const MipsInstruction lower(code, next);
      if (lower.operation() == MipsInstruction::lui && lower.target() == upper.target()) break;
      const bool adds = lower.operation() == MipsInstruction::addiu || lower.operation() == MipsInstruction::ori;
      if (!adds || lower.source() != upper.target()) continue;
      const std::uint32_t address = (upper.word << 16) + lower.addend(lower.word);
      if (address < limits::file_bytes) loads.push_back({at, next, address});
      break;
    }
  }
  return loads;
}

void set_address(Bytes& code, const AddressLoad& load, std::uint32_t address) {
  const std::uint32_t upper_half = (address - MipsInstruction(code, load.lower).addend(address)) >> 16;
  BigWriter(code, load.upper + 2).u16(upper_half);
  BigWriter(code, load.lower + 2).u16(address);
}

}  // namespace reprise::rom
