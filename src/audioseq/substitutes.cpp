#include "audioseq/substitutes.h"

#include <tuple>

#include "audioseq/envelope_fit.h"
#include "base/portable_math.h"
#include "music/loudness.h"

namespace reprise::audioseq {
namespace {

constexpr int region_width = 6;  // in pitches; each may have another sample of the SoundFont

bool is_at_hand(const Font* font, const Sound* sound) {
  return sound != nullptr && font->samples[sound->sample].is_known();
}

/// The factor that makes a zone, played at `key`, as loud as the sound that it stands for.
double gain_to_match(const StandIn& stand_in, const Zone& zone, int key) {
  if (stand_in.figures == nullptr) return 1;
  const double wanted = stand_in.figures->level_at(stand_in.sound.percussion ? middle_c : key - stand_in.shift);
  return math::gain_of(wanted - loudness_of(zone, key, MeasuredSlot::attack_seconds));
}

/// An envelope can only turn a sample down. This is what is left for the sample itself.
double boost_for(const Zone& zone, double gain) { return std::max(gain * zone.gain * zone.envelope.peak().level, 1.0); }

EnvelopePoints envelope_at(const Dialect& dialect, Zone zone, double gain) {
  zone.gain *= gain / boost_for(zone, gain);
  return fit_envelope(dialect, zone);
}

/// By `boost`, as far as that does not clip.
Sample amplified(Sample sample, double boost) {
  int peak = 1;
  for (const int frame : sample.pcm) peak = std::max(peak, std::abs(frame));
  const double gain = std::clamp(double{INT16_MAX} / peak, 1.0, boost);
  for (std::int16_t& frame : sample.pcm) frame = static_cast<std::int16_t>(frame * gain);
  return sample;
}

/// The key of the General MIDI sound that plays a pitch's region. A percussion sound has only its own.
int key_for(const StandIn& stand_in, int pitch) {
  if (stand_in.sound.percussion) return stand_in.key;
  const int middle_of_region = pitch / region_width * region_width + region_width / 2 + midi_key_of_pitch_0;
  return std::clamp(middle_of_region + stand_in.shift, 0, key_count - 1);
}

/// Of those that are played.
int middle_pitch(const SlotUse& use) {
  std::size_t below = 0;
  int pitch = 0;
  for (; pitch + 1 < pitch_count; ++pitch) {
    if (use.pitches[pitch] && 2 * ++below >= use.pitches.count()) break;
  }
  return pitch;
}

class FontFiller {
 public:
  FontFiller(const Font* original, const Dialect& dialect, const SoundSource& source)
      : original_(original), font_(original != nullptr ? *original : Font{}), dialect_(&dialect), source_(&source) {}

  void fill(Slot slot, const SlotUse& use, StandIn stand_in) {
    if (slot.kind == Slot::Kind::instrument) {
      fill_instrument(slot, use, stand_in);
      return;
    }
    const Zone zone = source_->zone(stand_in.sound, stand_in.key);
    const double gain = gain_to_match(stand_in, zone, stand_in.key);
    const Sound sound = sound_of(zone, stand_in.key, own_sound(slot, 0), boost_for(zone, gain));
    if (slot.kind == Slot::Kind::effect) {
      grown(font_.effects, slot.number) = sound;
      return;
    }
    std::optional<Drum>& drum = grown(font_.drums, slot.number);
    drum = Drum{sound, envelope_at(*dialect_, zone, gain), fit_release(*dialect_, zone), drum ? drum->pan : Drum{}.pan};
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

  void fill_instrument(Slot slot, const SlotUse& use, StandIn stand_in) {
    const int middle_key = key_for(stand_in, middle_pitch(use));
    const Zone& middle = zone_of(stand_in.sound, middle_key);
    const double gain = gain_to_match(stand_in, middle, middle_key);
    FontInstrument made{.envelope = envelope_at(*dialect_, middle, gain), .release = fit_release(*dialect_, middle)};
    for (int pitch = 0; pitch < pitch_count; ++pitch) {
      if (!use.pitches[pitch]) continue;
      const Sound* own = own_sound(slot, pitch);
      if (own != nullptr && is_at_hand(original_, own)) {
        made.regions.push_back({pitch, *own});
        continue;
      }
      // A percussion sound keeps its own pitch on every key.
      const int key = key_for(stand_in, pitch);
      const int offset = (stand_in.sound.percussion ? pitch + midi_key_of_pitch_0 : key - stand_in.shift) - middle_c;
      const Zone& zone = zone_of(stand_in.sound, key);
      made.regions.push_back({pitch, sound_of(zone, key, own, boost_for(middle, gain), math::ratio_of(offset))});
    }
    made.regions.back().highest = pitch_count - 1;
    grown(font_.instruments, slot.number) = std::move(made);
  }

  const Zone& zone_of(GmSound sound, int key) {
    const auto [place, is_new] = zones_.try_emplace({sound, key});
    if (is_new) place->second = source_->zone(sound, key);
    return place->second;
  }

  /// One that sounds `key` when the driver multiplies its tuning by `interval`.
  Sound sound_of(const Zone& zone, int key, const Sound* own, double boost, double interval = 1) {
    // Above a ratio of 2 the driver drops samples, and at 4 it plays flat.
    constexpr double highest_ratio = 1.6;
    const double ratio = zone.rate_at(key) / unit_rate(*dialect_);
    int halvings = 0;
    while (ratio / (1 << halvings) > highest_ratio && halvings < 8) ++halvings;
    const auto [place, is_new] =
        samples_.try_emplace({zone.sample, halvings, boost}, static_cast<int>(font_.samples.size()));
    if (is_new) {
      const Sample& whole = *zone.sample;
      Sample sample = halvings == 0 ? whole : fit_to_blocks(whole, whole.rate / (1 << halvings), 1);
      font_.samples.push_back({.substitute = std::make_shared<const Sample>(amplified(std::move(sample), boost))});
    }
    const double stretch = font_.samples[place->second].substitute->rate / zone.sample->rate;
    return {place->second, static_cast<float>(ratio * stretch / interval), own != nullptr ? own->natural_frames : 0};
  }

  const Font* original_;
  Font font_;
  const Dialect* dialect_;
  const SoundSource* source_;
  std::map<std::pair<GmSound, int>, Zone> zones_;
  std::map<std::tuple<std::shared_ptr<const Sample>, int, double>, int> samples_;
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

StandIn stand_in_for(const Song& song, FontSlot slot) {
  return stand_in_of(song.dialect->game, song.catalog_font(slot.font), slot.slot);
}

Song with_substitutes(Song song, const SongSurvey& survey, const SoundSource& source) {
  std::map<int, FontFiller> fillers;
  for (const auto& [slot, use] : survey.slots) {
    if (has_samples(song, slot, use)) continue;
    FontFiller& filler = fillers.try_emplace(slot.font, song.font(slot.font), *song.dialect, source).first->second;
    filler.fill(slot.slot, use, stand_in_for(song, slot));
  }
  for (auto& [number, filler] : fillers) song.fonts[number] = std::move(filler).finish();
  return song;
}

}  // namespace reprise::audioseq
