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
  KeyRange range = backend.keys_of(target.slot);
  if (target.range) range = {std::max(range.low, target.range->low), std::min(range.high, target.range->high)};
  const int wanted = target.key.value_or(key + target.transpose);
  int reached = wanted;
  while (reached < range.low) reached += octave;
  while (reached > range.high && reached - octave >= range.low) reached -= octave;
  return {.slot = target.slot, .key = std::min(reached, range.high), .moved = reached != wanted};
}

/// What one program or drum key asks for, and how its keys stand to its pitches.
struct Wish {
  Demand demand;
  int shift = 0;          // a game's instrument may sound octaves from its key
  int highest_pitch = 0;  // with bends
};

std::map<Source, Wish> wishes_of(const Score& score, const Uses& uses) {
  std::map<Source, Wish> wishes;
  for (const auto& [tone, use] : uses) {
    const auto [number, key] = tone;
    const Patch& patch = score.patches[number];
    const GmSound sound = assumed_sound(patch, key);
    const int shift = sound.percussion ? 0 : patch.general_midi_key(key) - key;
    Wish& wish = wishes.try_emplace(source_of(patch, key), Wish{{sound}, shift}).first->second;
    wish.demand.notes[key + shift] += use.notes;
    wish.highest_pitch = std::max(wish.highest_pitch, use.highest_key + shift);
  }
  return wishes;
}

class Chooser {
 public:
  Chooser(std::span<const Offer> offers, const Backend& backend)
      : offers_(offers), backend_(&backend), judge_(offers) {}

  Target target_for(Source source, const Wish& wish) const {
    Target target = at_pitch(wish);
    if (target.slot == Target::none || target.key) return target;
    const GmSound sound = wish.demand.sound;
    // One key of a kit that goes to something tuned, as a tom to the timpani, plays one note of it.
    const int pitch = sound.percussion ? sound.number : wish.demand.notes.begin()->first;
    if (source.is_drum) return {.slot = target.slot, .key = voice(target, pitch, *backend_).key};
    target.transpose += wish.shift;
    return target;
  }

  /// Null if the target is none of them.
  const Offer* offer_at(const Target& target) const {
    const bool is_drum = target.slot == backend_->traits().drums_slot;
    const auto holds_it = [&](const Offer& offer) {
      if (offer.target.slot != target.slot) return false;
      const int key = target.key.value_or(target.range.value_or(KeyRange{}).low);
      return !is_drum || (offer.useful.low <= key && key <= offer.useful.high);
    };
    const auto found = std::ranges::find_if(offers_, holds_it);
    return found == offers_.end() ? nullptr : &*found;
  }

 private:
  /// For notes that are given by their pitch.
  Target at_pitch(const Wish& wish) const {
    const GmSound sound = wish.demand.sound;
    if (const std::optional<Target> ready = backend_->recommended(sound)) return *ready;
    if (!offers_.front().sound) {
      const Offer* offer = judge_.nearest(sound, wish.highest_pitch);
      return offer == nullptr ? Target{} : judge_.tuned(*offer, sound);
    }
    const Offer* offer = best_match(wish.demand, offers_);
    if (offer == nullptr) return {};
    Target target = offer->target;
    // Above its useful keys an instrument would play flat. Below them it is only weak.
    const bool overshoots = wish.demand.notes.rbegin()->first + target.transpose > offer->useful.high;
    if (overshoots && !target.key && !target.range) target.range = KeyRange{0, offer->useful.high};
    return target;
  }

  std::span<const Offer> offers_;
  const Backend* backend_;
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

void report_doubts(const InstrumentChoice& choice, const Target& target, const Offer* offer, Reports& reports) {
  const std::string name = fmt::format("{} ({})", choice.source, choice.source_name);
  if (target.slot == Target::none) {
    reports.add(Reports::loss, "left-out", "the game's instruments have nothing like this, so it is left out", name);
  } else if (offer != nullptr && offer->is_unmeasured && offer->is_in_doubt) {
    reports.add(Reports::warning, "unmeasured",
                "the octave of the instrument chosen has not been measured; listen, and transpose it in a map", name);
  }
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

std::vector<Demand> demands_of(const Score& score) {
  std::vector<Demand> demands;
  for (auto& [source, wish] : wishes_of(score, uses_of(score))) demands.push_back(std::move(wish.demand));
  return demands;
}

Casting cast_from_offers(const Score& score, const Backend& backend, std::span<const Offer> offers, bool direct,
                         const InstrumentMap& overrides, Reports& reports) {
  const Traits traits = backend.traits();
  const Chooser chooser(offers, backend);
  const Uses uses = uses_of(score);
  const std::map<Source, Wish> wishes = wishes_of(score, uses);
  std::map<Source, Target> targets = overrides.targets;
  std::map<Source, InstrumentChoice> choices;
  Casting casting;
  for (const auto& [tone, use] : uses) {
    const auto [number, key] = tone;
    const Patch& patch = score.patches[number];
    const Source source = source_of(patch, key);
    const auto [target, is_ours] = targets.try_emplace(source);
    const bool is_chosen = is_ours && !direct && !offers.empty();
    if (is_ours)
      target->second = is_chosen ? chooser.target_for(source, wishes.at(source)) : direct_target(source, patch, traits);
    casting.voicings[tone] = voice(target->second, key, backend);
    if (!choices.contains(source)) {
      const Offer* offer = chooser.offer_at(target->second);
      choices[source] = {spelling_of(source), source_name_of(patch, key), spelling_of(target->second, traits),
                         offer == nullptr ? "" : offer->name};
      if (is_chosen) report_doubts(choices[source], target->second, offer, reports);
    }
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
