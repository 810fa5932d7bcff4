#include "midi/programs.h"

#include <array>

namespace reprise::midi {

std::vector<Program> number_patches(std::span<const Patch> patches) {
  constexpr int program_count = 128;
  constexpr int usable_banks = 120;  // General MIDI 2 and XG give meanings to those above
  std::array<int, program_count> banks_taken{};
  std::vector<Program> programs;
  int kits = 0;
  for (const Patch& patch : patches) {
    const bool is_kit = patch.instrument.is_kit;
    int number = is_kit ? program_count - 1 : patch.slot & (program_count - 1);
    for (int tries = 0; tries < program_count && banks_taken[number] >= usable_banks; ++tries)
      number = (number + 1) % program_count;
    programs.push_back({banks_taken[number]++ % usable_banks, number, std::nullopt});
    if (is_kit && kits < program_count) programs.back().kit = kits++;
  }
  return programs;
}

}  // namespace reprise::midi
