#include "audioseq/score/patches.h"

#include <cmath>

#include "audioseq/clock.h"
#include "audioseq/envelope.h"
#include "audioseq/envelope_fit.h"
#include "audioseq/substitutes.h"
#include "audioseq/waves.h"
#include "base/limits.h"
#include "base/portable_math.h"

namespace reprise::audioseq {
namespace {

using Kind = Slot::Kind;

/// What the resampler takes from each neighbour of a frame.
constexpr double resampler_smoothing = 0.1;

bool is_kit(Kind kind) { return kind == Kind::drum || kind == Kind::effect; }

/// The key at which a sound of this tuning plays at the nominal rate.
double root_of(float tuning, int key) { return key - math::semitones(tuning); }

/// Runs the driver's own envelope.
VolumeEnvelope measure(const Contour& contour, const Dialect& dialect) {
  constexpr double longest_hold = 30;  // seconds
  constexpr double longest_release = 12;
  constexpr double usual_length = 0.3;
  constexpr double straightness = 0.01;
  const double interval = 1 / Clock(dialect.home_timing).updates_per_second();
  Envelope envelope(dialect, dialect.home_timing.updates_per_field);
  envelope.start({contour.points});
  Envelope released = envelope;
  VolumeEnvelope shape{.points = {}, .release = interval};
  double top = 0;
  double heading = 0;  // the step that the last line began with
  for (int update = 0; update * interval < longest_hold && (update == 0 || !envelope.is_off()); ++update) {
    const VolumeEnvelope::Point point{update * interval, envelope.step({})};
    const double step = update == 0 ? 0 : point.level - shape.points.back().level;
    if (update > 1 && std::abs(step - heading) <= std::abs(heading) / 8 + straightness * interval) {
      shape.points.back() = point;
    } else {
      shape.points.push_back(point);
      heading = step;
    }
    if (point.level > top || (point.seconds < usual_length && point.level > top / 2)) released = envelope;
    top = std::max(top, point.level);
  }
  released.key_off(contour.release, contour.sustain);
  for (const float from = released.step({}); released.step({}) > from / 4 && shape.release < longest_release;)
    shape.release += interval;
  return shape;
}

/// Decodes each sample and measures each envelope once.
class ZoneCutter {
 public:
  explicit ZoneCutter(const Dialect& dialect) : dialect_(&dialect) {}

  std::optional<Zone> of_font(const Font& font, int index, double root, const Contour& contour) {
    if (index < 0 || !font.samples[index].is_known() || frames_ > limits::bank_frames) return std::nullopt;
    std::shared_ptr<const Sample>& sample = samples_[&font.samples[index]];
    if (!sample) {
      Sample decoded = decode_sample(font.samples[index]);
      decoded.name = fmt::format("sample {} {}", index, decoded.name);
      decoded.rate = rate();
      frames_ += decoded.pcm.size();
      sample = std::make_shared<Sample>(std::move(decoded));
    }
    return sample->pcm.empty() ? std::nullopt : std::optional(zone(sample, root, contour));
  }

  Zone of_wave(int slot, int block, double root, const Contour& contour) {
    const int index = wave_index(*dialect_, slot);
    const WaveCycle cycle = index < 0 ? WaveCycle{} : synthetic_wave(dialect_->waves, index, block);
    const Sample sample{fmt::format("wave {}.{}", slot, block), {cycle.begin(), cycle.end()}, rate(), 0};
    return zone(std::make_shared<Sample>(sample), root, contour);
  }

 private:
  using Measured = std::pair<Contour, VolumeEnvelope>;

  double rate() const { return unit_rate(*dialect_); }

  Zone zone(std::shared_ptr<const Sample> sample, double root, const Contour& contour) {
    auto known = std::ranges::find(envelopes_, contour, &Measured::first);
    if (known == envelopes_.end()) known = envelopes_.insert(known, {contour, measure(contour, *dialect_)});
    return {.sample = std::move(sample), .root = root, .envelope = known->second};
  }

  const Dialect* dialect_;
  std::map<const FontSample*, std::shared_ptr<const Sample>> samples_;
  std::vector<Measured> envelopes_;
  std::size_t frames_ = 0;
};

Patch blank_patch(Slot slot) {
  constexpr std::array<std::string_view, 4> names{"Instrument", "Drums", "Effects", "Wave"};
  const std::array numbers{slot.number, drums_instrument, effects_instrument, first_wave_instrument + slot.number};
  const auto kind = static_cast<std::size_t>(slot.kind);
  const std::string name =
      is_kit(slot.kind) ? std::string(names[kind]) : fmt::format("{} {}", names[kind], slot.number);
  return {.instrument = {name, {}, is_kit(slot.kind)}, .slot = numbers[kind], .is_synthetic = slot.kind == Kind::wave};
}

/// Notes what is known of the sound of one of a patch's keys.
void describe_key(const Song& song, FontSlot slot, int key, int sample, Patch& patch) {
  const StandIn stand_in = stand_in_for(song, slot);
  const auto entry = find_in_catalog(song.dialect->game, song.catalog_font(slot.font), slot.slot);
  const Font* font = song.font(slot.font);
  patch.has_samples |= patch.is_synthetic || (sample >= 0 && font->samples[sample].is_known());
  patch.is_guess &= !entry;
  if (!patch.instrument.is_kit) {
    patch.general_midi = stand_in.sound;
    const bool is_games_sound = !patch.has_samples || (entry && slot.font != own_font);
    if (stand_in.shift != 0 && is_games_sound)
      patch.general_midi_pitches[key] = std::clamp(key + stand_in.shift, 0, key_count - 1);
    // A song's own font may hold anything in a slot.
    if (entry && slot.font != own_font) patch.instrument.name = entry->name;
    return;
  }
  patch.general_midi_keys[key] = stand_in.sound;
  if (!stand_in.sound.percussion) patch.general_midi_pitches[key] = std::clamp(stand_in.key, 0, key_count - 1);
}

/// Slots past the last key go to further kits.
template <class Cut>
void add_kits(Kind kind, std::size_t slots, const Cut& cut, std::vector<Patch>& patches) {
  constexpr std::size_t most_slots = 1024;
  constexpr int keys = key_count - midi_key_of_pitch_0;
  const auto count = static_cast<int>(std::min(slots, most_slots));
  for (int first = 0; first < count; first += keys) {
    Patch kit = blank_patch({kind});
    for (int number = first; number < std::min(count, first + keys); ++number) {
      const int key = number - first + midi_key_of_pitch_0;
      if (std::optional<Zone> zone = cut(number, key)) {
        zone->low = zone->high = key;
        kit.instrument.zones.push_back(*std::move(zone));
      }
    }
    if (!kit.instrument.zones.empty()) patches.push_back(std::move(kit));
  }
}

}  // namespace

int PatchCollector::add(const Song& song, const Note& note, int key, Contour contour) {
  constexpr std::size_t most_contours = 1024;
  auto known = std::ranges::find(contours_, contour);
  if (known == contours_.end())
    known = contours_.size() < most_contours ? contours_.insert(known, std::move(contour)) : contours_.begin();
  const bool in_kit = is_kit(note.slot.kind);
  Voicing voicing{.slot = note.slot.number, .contour = static_cast<int>(known - contours_.begin())};
  int reach = key_count - 1;
  if (note.slot.kind == Kind::wave) {
    voicing.sample = note.wave_block;
    // Rounded, so that all keys of a block agree.
    voicing.root = math::round(1000 * root_of(note.ratio / note.interval, middle_c)) / 1000.0;
    reach = key;
  } else if (note.sound != nullptr) {
    voicing.sample = note.sound->sample;
    voicing.root = root_of(note.sound->tuning, in_kit ? key : middle_c);
  }
  if (note.slot.kind == Kind::instrument && note.sound != nullptr) {
    for (const KeyRegion& region : song.font(note.font)->instrument(note.slot.number)->regions) {
      if (&region.sound == note.sound) reach = region.highest + midi_key_of_pitch_0;
    }
  }
  const Group group{{note.font, {note.slot.kind, in_kit ? 0 : note.slot.number}}, in_kit ? 0 : voicing.contour};
  return drafts_.add(group, key, voicing, reach);
}

std::vector<Patch> PatchCollector::patches(const Sequence& sequence, bool with_samples) const {
  const Song& song = sequence.song();
  ZoneCutter cutter(*song.dialect);
  std::vector<Patch> patches;
  for (const auto& draft : drafts_.drafts()) {
    const FontSlot group = draft.group.slot;
    Patch& patch = patches.emplace_back(blank_patch(group.slot));
    patch.bank = group.font;
    patch.is_guess = true;
    patch.smoothing = resampler_smoothing;
    for (const auto& [key, use] : draft.keys)
      describe_key(song, {group.font, {group.slot.kind, use.voicing.slot}}, key, use.voicing.sample, patch);
    if (!with_samples || !patch.has_samples) continue;
    patch.instrument.zones = draft.zones(patch.instrument.is_kit, [&](const Voicing& voicing) {
      const Contour& contour = contours_[voicing.contour];
      return patch.is_synthetic ? cutter.of_wave(voicing.slot, voicing.sample, voicing.root, contour)
                                : cutter.of_font(*song.font(group.font), voicing.sample, voicing.root, contour);
    });
  }
  number_namesakes(patches);
  return patches;
}

std::vector<Patch> patches_of(const Font& font, const Dialect& dialect) {
  ZoneCutter cutter(dialect);
  const auto cut = [&](const Sound& sound, int key, const Contour& contour) {
    return cutter.of_font(font, sound.sample, root_of(sound.tuning, key), contour);
  };
  std::vector<Patch> patches;
  for (int number = 0; number < std::ssize(font.instruments); ++number) {
    const FontInstrument* instrument = font.instrument(number);
    if (instrument == nullptr) continue;
    Patch patch = blank_patch({Kind::instrument, number});
    int low = 0;
    for (const KeyRegion& region : instrument->regions) {
      const int high = std::min(region.highest + midi_key_of_pitch_0, key_count - 1);
      if (auto zone = cut(region.sound, middle_c, {instrument->envelope, instrument->release}); zone && low <= high) {
        zone->low = low;
        zone->high = high;
        patch.instrument.zones.push_back(*std::move(zone));
      }
      low = high + 1;
    }
    if (!patch.instrument.zones.empty()) patches.push_back(std::move(patch));
  }
  const auto cut_drum = [&](int number, int key) {
    const Drum* drum = font.drum(number);
    return drum == nullptr ? std::nullopt : cut(drum->sound, key, {drum->envelope, drum->release});
  };
  add_kits(Kind::drum, font.drums.size(), cut_drum, patches);
  const Contour plain{{{1, INT16_MAX}, {EnvelopePoint::hold, 0}}, 0xF0};  // an effect takes its channel's
  add_kits(
      Kind::effect, font.effects.size(), [&](int number, int key) { return cut(font.effects[number], key, plain); },
      patches);
  number_namesakes(patches);
  return patches;
}

}  // namespace reprise::audioseq
