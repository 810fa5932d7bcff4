#include "compile/casting.h"

#include <cmath>

#include "compile/timbre.h"

namespace reprise::compiler {
namespace {

/// One key of one patch, as the Score uses it.
struct Use {
  int notes = 0;
  int highest_key = 0;
  double seconds = 0;
};

using Uses = std::map<std::pair<int, int>, Use>;

Uses uses_of(const Score& score) {
  constexpr float widest_bend = 2 * octave;
  const Timeline timeline(score.tempos);
  Uses uses;
  for (const Part& part : score.parts) {
    const bool slurs = std::ranges::any_of(part.notes, &Note::slurred);
    for (const Note& note : part.notes) {
      float bend = part.bend.at(note.start);
      auto point = std::ranges::upper_bound(part.bend.points, note.start, {}, &Curve::Point::at);
      for (int seen = 0; point != part.bend.points.end() && point->at < note.end() && seen < 1000; ++point, ++seen)
        bend = std::max(bend, point->value);
      Use& use = uses[{note.patch, note.key}];
      ++use.notes;
      const bool is_open_ended = slurs || score.patches[note.patch].instrument.is_kit;
      use.seconds = std::max(
          use.seconds, is_open_ended ? HUGE_VAL : timeline.seconds_at(note.end()) - timeline.seconds_at(note.start));
      use.highest_key =
          std::max(use.highest_key, note.key + static_cast<int>(std::ceil(std::clamp(bend, 0.0F, widest_bend))));
    }
  }
  return uses;
}

Source source_of(const Patch& patch, int key) {
  return patch.instrument.is_kit ? Source{true, key} : Source{false, patch.slot};
}

std::optional<GmSound> sound_of(const Patch& patch, int key) {
  const auto found = patch.general_midi_keys.find(key);
  return found == patch.general_midi_keys.end() ? patch.general_midi : found->second;
}

const Zone* zone_of(const Patch& patch, int key) {
  const auto& zones = patch.instrument.zones;
  const auto found =
      std::ranges::find_if(zones, [&](const Zone& z) { return z.sample && z.low <= key && key <= z.high; });
  return found == zones.end() ? nullptr : &*found;
}

/// Where nothing says what a sound is, its number is taken for a General MIDI one.
GmSound assumed_sound(const Patch& patch, int key) {
  constexpr int percussion_keys = last_percussion_key - first_percussion_key + 1;
  const bool is_standard = key >= first_percussion_key && key <= last_percussion_key;
  return sound_of(patch, key)
      .value_or(patch.instrument.is_kit
                    ? GmSound{true, is_standard ? key : first_percussion_key + std::abs(key) % percussion_keys}
                    : GmSound{false, patch.slot % key_count});
}

std::string source_name_of(const Patch& patch, int key) {
  const std::optional<GmSound> sound = sound_of(patch, key);
  return sound && !patch.is_guess ? name_of(*sound) : patch.instrument.name;
}

Voicing voice(const Target& target, int key, const Backend& backend) {
  if (target.slot == Target::none) return {};
  const KeyRange range = target.range.value_or(backend.keys_of(target.slot));
  const int wanted = target.key.value_or(key + target.transpose);
  int reached = wanted;
  while (reached < range.low) reached += octave;
  while (reached > range.high && reached - octave >= range.low) reached -= octave;
  return {.slot = target.slot, .key = std::min(reached, range.high), .moved = reached != wanted};
}

class Chooser {
 public:
  explicit Chooser(std::span<const Offer> offers) : offers_(offers), judge_(offers) {}

  /// Null if there is nothing of the kind: a hi-hat is better left out than played by a flute.
  const Offer* nearest(GmSound sound, int highest_key) const {
    if (!offers_.front().sound) return judge_.nearest(sound, highest_key);
    const auto distance = [&](const Offer& offer) {
      if (sound.percussion != offer.sound->percussion) return INT32_MAX;
      // A crash for every tick of a hi-hat would drown the song.
      return unlikeness(sound, *offer.sound) + (is_cymbal(*offer.sound) && !is_cymbal(sound) ? INT16_MAX : 0);
    };
    const Offer& best = *std::ranges::min_element(offers_, {}, distance);
    return distance(best) == INT32_MAX ? nullptr : &best;
  }

  std::string name_of(const Target& target) const {
    const auto same = [&](const Offer& offer) {
      return offer.target.slot == target.slot && (!offer.target.key || offer.target.key == target.key) &&
             offer.target.range.has_value() == target.range.has_value();
    };
    const auto found = std::ranges::find_if(offers_, same);
    return found == offers_.end() ? "" : found->name;
  }

  Target target_for(const Offer* offer, GmSound sound) const {
    if (offer == nullptr) return {};
    return offer->sound ? offer->target : judge_.tuned(*offer, sound);
  }

 private:
  std::span<const Offer> offers_;
  TimbreJudge judge_;
};

Target direct_target(Source source, const Patch& patch, const Traits& traits) {
  if (!source.is_drum) return {.slot = source.number % traits.slots};
  // The other kind of Nintendo 64 kit, its effects, has the slot before the drums.
  if (traits.drums_slot)
    return {.slot = patch.slot == *traits.drums_slot - 1 ? patch.slot : *traits.drums_slot,
            .key = std::max(source.number, traits.first_drum_key)};
  return {.slot = source.number, .key = middle_c};
}

std::vector<InstrumentChoice> in_order(const std::map<Source, InstrumentChoice>& choices) {
  std::vector<InstrumentChoice> list;
  list.reserve(choices.size());
  for (const auto& [source, choice] : choices) list.push_back(choice);
  return list;
}

}  // namespace

bool is_cymbal(GmSound sound) {
  constexpr std::array crashes_and_rides{49, 51, 52, 55, 57, 59};
  return sound.percussion && std::ranges::count(crashes_and_rides, sound.number) != 0;
}

Casting cast_from_offers(const Score& score, const Backend& backend, std::span<const Offer> offers, bool direct,
                         const InstrumentMap& overrides) {
  const Traits traits = backend.traits();
  const Chooser chooser(offers);
  InstrumentMap targets = overrides;
  std::map<Source, InstrumentChoice> choices;
  Casting casting;
  const Uses uses = uses_of(score);
  std::map<Source, int> highest_keys;
  for (const auto& [tone, use] : uses) {
    int& highest = highest_keys[source_of(score.patches[tone.first], tone.second)];
    highest = std::max(highest, use.highest_key);
  }
  for (const auto& [tone, use] : uses) {
    const auto [number, key] = tone;
    const Patch& patch = score.patches[number];
    const Source source = source_of(patch, key);
    if (!targets.contains(source)) {
      const GmSound sound = assumed_sound(patch, key);
      Target& target = targets[source];
      if (direct || offers.empty()) {
        target = direct_target(source, patch, traits);
      } else if (const std::optional<Target> ready = backend.recommended(sound)) {
        target = *ready;
      } else {
        target = chooser.target_for(chooser.nearest(sound, highest_keys[source]), sound);
      }
      if (source.is_drum && !target.key && target.slot != Target::none)  // a tuned drum, such as a timpani
        target = {.slot = target.slot, .key = voice(target, patch.general_midi_key(key), backend).key};
    }
    const Target& target = targets[source];
    casting.voicings[tone] = voice(target, key, backend);
    if (!choices.contains(source))
      choices[source] = {spelling_of(source), source_name_of(patch, key), spelling_of(target, traits),
                         chooser.name_of(target)};
    choices[source].notes += use.notes;
  }
  casting.choices = in_order(choices);
  return casting;
}

Result<Casting> cast_with_own_bank(const Score& score, Backend& backend, const SoundSource& sounds,
                                   const std::string& stem, Reports& reports) {
  const Uses uses = uses_of(score);
  std::vector<Tone> tones;
  Casting casting;
  for (const auto& [tone, use] : uses) {
    const auto [number, key] = tone;
    const Patch& patch = score.patches[number];
    const GmSound sound = assumed_sound(patch, key);
    const Zone* own = zone_of(patch, key);
    const int sounding_key = sound.percussion ? sound.number : patch.general_midi_key(key);
    Zone zone = own != nullptr ? *own : sounds.zone(sound, sounding_key);
    if (own == nullptr) zone.root += key - sounding_key;
    casting.voicings[tone] = {};
    if (zone.sample && !zone.sample->pcm.empty())
      tones.push_back({number, key, use.highest_key, patch.instrument.is_kit, std::move(zone), use.seconds});
  }
  if (tones.empty()) return fail("none of its instruments has a sample to build a bank from");
  TRY(OwnBank bank, backend.build_bank(tones, stem, reports));
  std::map<Source, InstrumentChoice> choices;
  for (std::size_t i = 0; i < tones.size(); ++i) {
    const Tone& tone = tones[i];
    const Patch& patch = score.patches[tone.patch];
    const Source source = source_of(patch, tone.key);
    const Voicing& voicing = casting.voicings[{tone.patch, tone.key}] = bank.voicings[i];
    const Target target{.slot = voicing.slot, .key = tone.is_drum ? std::optional(voicing.key) : std::nullopt};
    if (!choices.contains(source)) {
      choices[source] = {spelling_of(source), source_name_of(patch, tone.key), spelling_of(target, backend.traits()),
                         tone.zone.sample->name};
    }
    choices[source].notes += uses.at({tone.patch, tone.key}).notes;
  }
  casting.choices = in_order(choices);
  casting.bank_files = std::move(bank.files);
  return casting;
}

}  // namespace reprise::compiler
