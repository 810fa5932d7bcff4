// Addresses that are built into a game's code.
#pragma once

#include <optional>

#include "base/reader.h"

namespace reprise::rom {

/// Addresses from here up are the console's memory. Lower ones are places in the cartridge.
constexpr std::uint32_t memory_start = 0x8000'0000;

/// One instruction of the console's processor.
struct MipsInstruction {
  static constexpr std::size_t size = 4;
  static constexpr std::size_t register_count = 32;

  enum Operation : std::uint8_t {
    special = 0x00,
    jal = 0x03,
    addiu = 0x09,
    ori = 0x0D,
    lui = 0x0F,
    lw = 0x23,
    sw = 0x2B
  };

  MipsInstruction(ByteView code, std::size_t at) : word(BigReader(code, at).u32()) {}

  std::uint32_t operation() const { return word >> 26; }
  std::uint32_t source() const { return (word >> 21) & 31; }
  std::uint32_t target() const { return (word >> 16) & 31; }
  /// The number in its lower half. All but ORI extend its sign.
  std::uint32_t immediate() const;
  /// The register that it writes; 0 if there is none.
  std::uint32_t destination() const;
  /// The register that it copies, if it is a move.
  std::optional<std::uint32_t> moved_register() const;
  bool is_return() const;

  std::uint32_t word;
};

/// An address takes two instructions: a LUI for its upper half, and an ADDIU, an ORI or an LW for the lower.
struct AddressLoad {
  std::size_t upper;  // the offsets of the two in the code
  std::size_t lower;
  std::uint32_t address;
  bool reads_word = false;  // an LW, which wants what lies at the address
};

/// In the order of their lower halves.
std::vector<AddressLoad> find_address_loads(ByteView code);

/// Those of `loads` that give `address` itself.
std::vector<AddressLoad> loads_of(std::span<const AddressLoad> loads, std::uint32_t address);

/// Those of `loads` that lie within `reach` bytes of one of `anchors`.
std::vector<AddressLoad> loads_near(std::span<const AddressLoad> loads, std::span<const AddressLoad> anchors,
                                    std::size_t reach);

void set_address(Bytes& code, const AddressLoad& load, std::uint32_t address);

}  // namespace reprise::rom
