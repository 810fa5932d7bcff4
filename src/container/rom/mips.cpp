#include "container/rom/mips.h"

#include <array>

#include "base/writer.h"

namespace reprise::rom {

std::uint32_t MipsInstruction::immediate() const {
  return operation() == ori ? word & 0xFFFF : static_cast<std::int16_t>(word);
}

std::uint32_t MipsInstruction::destination() const {
  constexpr std::uint32_t return_address = 31;
  constexpr std::uint32_t coprocessor_1 = 0x11;
  constexpr std::uint32_t last_move_from_coprocessor = 2;  // MFC1, DMFC1 and CFC1
  constexpr std::uint32_t load_doubleword = 0x37;
  const std::uint32_t code = operation();
  if (code == special) return (word >> 11) & 31;
  if (code == jal) return return_address;
  const bool computes = code >= 0x08 && code <= lui;
  const bool loads = (code >= 0x20 && code <= 0x27) || code == load_doubleword;
  const bool moves = code == coprocessor_1 && source() <= last_move_from_coprocessor;
  return computes || loads || moves ? target() : 0;
}

std::optional<std::uint32_t> MipsInstruction::moved_register() const {
  constexpr std::uint32_t addu = 0x21;
  constexpr std::uint32_t bitwise_or = 0x25;
  const std::uint32_t function = word & 0x3F;
  if (operation() != special || (function != addu && function != bitwise_or)) return std::nullopt;
  if (source() != 0 && target() != 0) return std::nullopt;
  return source() | target();
}

bool MipsInstruction::is_return() const {
  constexpr std::uint32_t jr_ra = 0x03E0'0008;
  return word == jr_ra;
}

std::vector<AddressLoad> find_address_loads(ByteView code) {
  using Uppers = std::array<std::optional<std::size_t>, MipsInstruction::register_count>;
  Uppers uppers;  // for each register, the LUI whose half it still holds
  std::vector<AddressLoad> loads;
  bool follows_return = false;
  for (std::size_t at = 0; fits(code, at, MipsInstruction::size); at += MipsInstruction::size) {
    const MipsInstruction instruction(code, at);
    const std::uint32_t operation = instruction.operation();
    const bool reads_word = operation == MipsInstruction::lw;
    const bool completes = reads_word || operation == MipsInstruction::addiu || operation == MipsInstruction::ori;
    if (const std::optional<std::size_t> upper = uppers[instruction.source()]; upper && completes)
      loads.push_back({*upper, at, (MipsInstruction(code, *upper).word << 16) + instruction.immediate(), reads_word});

    uppers[instruction.destination()].reset();
    if (operation == MipsInstruction::lui && instruction.source() == 0 && instruction.target() != 0)
      uppers[instruction.target()] = at;
    // The instruction after a return still runs, and is its routine's last.
    if (follows_return) uppers = Uppers{};
    follows_return = instruction.is_return();
  }
  return loads;
}

std::vector<AddressLoad> loads_of(std::span<const AddressLoad> loads, std::uint32_t address) {
  std::vector<AddressLoad> found;
  std::ranges::copy_if(loads, std::back_inserter(found),
                       [&](const AddressLoad& load) { return !load.reads_word && load.address == address; });
  return found;
}

std::vector<AddressLoad> loads_near(std::span<const AddressLoad> loads, std::span<const AddressLoad> anchors,
                                    std::size_t reach) {
  std::vector<std::size_t> places;
  for (const AddressLoad& anchor : anchors) places.push_back(anchor.lower);
  std::ranges::sort(places);
  std::vector<AddressLoad> found;
  for (const AddressLoad& load : loads) {
    const auto next = std::ranges::lower_bound(places, load.lower - std::min(load.lower, reach));
    if (next != places.end() && *next <= load.lower + reach) found.push_back(load);
  }
  return found;
}

void set_address(Bytes& code, const AddressLoad& load, std::uint32_t address) {
  BigWriter(code, load.lower + 2).u16(address);
  BigWriter(code, load.upper + 2).u16((address - MipsInstruction(code, load.lower).immediate()) >> 16);
}

}  // namespace reprise::rom
