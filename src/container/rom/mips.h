// Addresses that are built into a game's code.
#pragma once

#include "reprise/result.hpp"

namespace reprise::rom {

/// A LUI and the ADDIU or ORI that completes it, by their offsets.
struct AddressLoad {
  std::size_t upper;
  std::size_t lower;
  std::uint32_t address;
};

/// Those that may be places in the cartridge, as opposed to memory or hardware.
std::vector<AddressLoad> find_address_loads(ByteView code);

void set_address(Bytes& code, const AddressLoad& load, std::uint32_t address);

}  // namespace reprise::rom
