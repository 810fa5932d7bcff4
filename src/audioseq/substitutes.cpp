#include "audioseq/substitutes.h"

#include "audioseq/envelope_fit.h"
#include "base/portable_math.h"

namespace reprise::audioseq {
namespace {

constexpr int region_width = 6;  // in pitches; each may have another sample of the SoundFont

bool is_at_hand(const Font* font, const Sound* sound) {
  return sound != nullptr && font->samples[sound->sample].is_known();
}

class FontFiller {
 public:
  FontFiller(const Font* original, Lineage lineage, const SoundSource& source)
      : original_(original), font_(original != nullptr ? *original : Font{}), lineage_(lineage), source_(&source) {}

  void fill(Slot slot, const SlotUse& use, GmStandIn stand_in) {
    if (slot.kind == Slot::Kind::instrument) {
      fill_instrument(slot, use, stand_in);
      return;
    }
    const Zone zone = source_->zone(stand_in.sound, stand_in.key);
    const Sound sound = sound_of(zone, stand_in.key, own_sound(slot, 0));
    if (slot.kind == Slot::Kind::effect) {
      grown(font_.effects, slot.number) = sound;
      return;
    }
    std::optional<Drum>& drum = grown(font_.drums, slot.number);
    drum = Drum{sound, fit_envelope(zone), fit_release(lineage_, zone), drum ? drum->pan : Drum{}.pan};
  }

  std::shared_ptr<const Font> finish() && { return std::make_shared<const Font>(std::move(font_)); }

 private:
  template <class T>
  static T& grown(std::vector<T>& slots, int number) {
    if (number >= std::ssize(slots)) slots.resize(number + 1);
    return slots[number];
  }

  const Sound* own_sound(Slot slot, int pitch) const {
    return original_ != nullptr ? original_->sound(slot, pitch) : nullptr;
  }

  void fill_instrument(Slot slot, const SlotUse& use, GmStandIn stand_in) {
    FontInstrument made;
    std::optional<Zone> middle_zone;
    std::size_t below = 0;
    for (int pitch = 0; pitch < pitch_count; ++pitch) {
      if (!use.pitches[pitch]) continue;
      const Sound* own = own_sound(slot, pitch);
      if (own != nullptr && is_at_hand(original_, own)) {
        made.regions.push_back({pitch, *own});
        continue;
      }
      // A percussion sound keeps its own pitch on every key.
      const int region_key = pitch / region_width * region_width + region_width / 2 + midi_key_of_pitch_0;
      const int key = stand_in.sound.percussion ? stand_in.key : std::min(region_key, key_count - 1);
      const int offset = (stand_in.sound.percussion ? pitch + midi_key_of_pitch_0 : key) - middle_c;
      const Zone& zone = zone_of(stand_in.sound, key);
      made.regions.push_back({pitch, sound_of(zone, key, own, math::ratio_of(offset))});
      if (!middle_zone || 2 * below++ < use.pitches.count()) middle_zone = zone;
    }
    made.regions.back().highest = pitch_count - 1;
    made.envelope = fit_envelope(*middle_zone);
    made.release = fit_release(lineage_, *middle_zone);
    grown(font_.instruments, slot.number) = std::move(made);
  }

  const Zone& zone_of(GmSound sound, int key) {
    const auto [place, is_new] = zones_.try_emplace({sound, key});
    if (is_new) place->second = source_->zone(sound, key);
    return place->second;
  }

  /// One that sounds `key` when the driver multiplies its tuning by `interval`.
  Sound sound_of(const Zone& zone, int key, const Sound* own, double interval = 1) {
    // Above a ratio of 2 the driver drops samples, and at 4 it plays flat.
    constexpr double highest_ratio = 1.6;
    const double ratio = zone.rate_at(key) / nominal_rate;
    int halvings = 0;
    while (ratio / (1 << halvings) > highest_ratio && halvings < 8) ++halvings;
    const auto [place, is_new] = samples_.try_emplace({zone.sample, halvings}, static_cast<int>(font_.samples.size()));
    if (is_new) {
      font_.samples.push_back({.substitute = halvings == 0
                                                 ? zone.sample
                                                 : std::make_shared<const Sample>(fit_to_blocks(
                                                       *zone.sample, zone.sample->rate / (1 << halvings), 1))});
    }
    const double stretch = font_.samples[place->second].substitute->rate / zone.sample->rate;
    return {place->second, static_cast<float>(ratio * stretch / interval), own != nullptr ? own->natural_frames : 0};
  }

  const Font* original_;
  Font font_;
  Lineage lineage_;
  const SoundSource* source_;
  std::map<std::pair<GmSound, int>, Zone> zones_;
  std::map<std::pair<std::shared_ptr<const Sample>, int>, int> samples_;
};

}  // namespace

bool has_samples(const Song& song, FontSlot slot, const SlotUse& use) {
  if (slot.slot.kind == Slot::Kind::wave) return true;
  const Font* font = song.font(slot.font);
  for (int pitch = 0; font != nullptr && pitch < pitch_count; ++pitch) {
    const Sound* sound = use.pitches[pitch] ? font->sound(slot.slot, pitch) : nullptr;
    if (sound != nullptr && !is_at_hand(font, sound)) return false;
  }
  return font != nullptr;
}

GmStandIn stand_in_for(const Song& song, FontSlot slot) {
  return gm_stand_in(song.dialect->game, song.catalog_font(slot.font), slot.slot);
}

Song with_substitutes(Song song, const SongSurvey& survey, const SoundSource& source) {
  std::map<int, FontFiller> fillers;
  for (const auto& [slot, use] : survey.slots) {
    if (has_samples(song, slot, use)) continue;
    FontFiller& filler =
        fillers.try_emplace(slot.font, song.font(slot.font), song.dialect->lineage, source).first->second;
    filler.fill(slot.slot, use, stand_in_for(song, slot));
  }
  for (auto& [number, filler] : fillers) song.fonts[number] = std::move(filler).finish();
  return song;
}

}  // namespace reprise::audioseq
