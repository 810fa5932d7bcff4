#include "akao/substitutes.h"

#include <algorithm>

#include "akao/selection.h"

namespace reprise::akao {
namespace {

/// A drum has its natural pitch when the song plays `natural_key`.
StandIn drum_at(GmSound drum, int natural_key) { return {drum, drum.number - natural_key}; }

StandIn guess_from_number(int number, std::optional<int> drum_key) {
  constexpr int first_effect_program = 119;  // from here up General MIDI has noises, which make poor stand-ins
  constexpr std::array kit{36, 38, 42, 45, 46, 49};
  if (!drum_key) return {{false, number % key_count < first_effect_program ? number % key_count : 0}};
  const bool is_percussion_key = number >= first_percussion_key && number <= last_percussion_key;
  return drum_at({true, is_percussion_key ? number : kit[number % kit.size()]}, *drum_key);
}

StandIn stand_in_for(const ff7::Instrument* known, int number, std::optional<int> drum_key) {
  if (known == nullptr) return guess_from_number(number, drum_key);
  if (known->sound.percussion) return drum_at(known->sound, known->usual_key);
  return {known->sound, known->sounds_above};
}

}  // namespace

StandIn stand_in_for(const Sequence& sequence, int number) {
  const auto& uses = sequence.survey().instruments;
  const auto use = uses.find(number);
  return stand_in_for(sequence.known_instrument(number), number,
                      use == uses.end() ? std::nullopt : use->second.drum_key);
}

void add_substitutes(Bank& bank, const Sequence& sequence, const SoundSource& source) {
  for (const auto& [number, use] : selectable_instruments(sequence.song(), sequence.survey())) {
    if (bank.covers(number)) continue;
    const auto [sound, sounds_above] = stand_in_for(sequence.known_instrument(number), number, use.drum_key);
    const int usual_key = std::clamp(use.usual_key() + sounds_above, 0, key_count - 1);
    Zone zone = source.zone(sound, sound.percussion ? sound.number : usual_key);
    zone.root -= sounds_above;
    bank.add(number, zone, std::min(use.highest_key, key_count));
  }
}

}  // namespace reprise::akao
