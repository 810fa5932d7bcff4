#include "akao/substitutes.h"

#include <algorithm>

namespace reprise::akao {

GmSound substitute_for(int number, const InstrumentUse& use) {
  constexpr int first_effect_program = 119;  // from here up General MIDI has noises, which make poor stand-ins
  constexpr std::array kit{36, 38, 42, 45, 46, 49};
  if (!use.drum_key) return {false, number % key_count < first_effect_program ? number % key_count : 0};
  return {true, number >= first_percussion_key && number <= last_percussion_key ? number : kit[number % kit.size()]};
}

void add_substitutes(Bank& bank, const SongSurvey& survey, const SoundSource& source) {
  for (const auto& [number, use] : survey.instruments) {
    if (bank.covers(number)) continue;
    const GmSound sound = substitute_for(number, use);
    const int usual_key = std::clamp(static_cast<int>(use.key_sum / use.notes), 0, key_count - 1);
    Zone zone = source.zone(sound, sound.percussion ? sound.number : usual_key);
    if (use.drum_key) zone.root += *use.drum_key - sound.number;
    bank.add(number, zone, std::min(use.highest_key, key_count));
  }
}

}  // namespace reprise::akao
