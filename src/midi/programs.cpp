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

int melodic_program_for(int drum_key) {
  enum : std::uint8_t {
    tinkle_bell = 112,
    agogo,
    woodblock = 115,
    taiko,
    melodic_tom,
    synth_drum,
    fret_noise = 120,
    breath_noise
  };
  const auto is = [drum_key](std::initializer_list<int> keys) {
    return std::ranges::find(keys, drum_key) != keys.end();
  };
  if (is({35, 36})) return taiko;
  if (is({38, 39, 40})) return synth_drum;
  if (is({41, 43, 45, 47, 48, 50, 60, 61, 62, 63, 64, 65, 66})) return melodic_tom;
  if (is({37, 75, 76, 77})) return woodblock;
  if (is({53, 56, 67, 68})) return agogo;
  if (is({80, 81})) return tinkle_bell;
  return is({73, 74, 78, 79}) ? fret_noise : breath_noise;  // cymbals and shakers are noise
}

}  // namespace reprise::midi
