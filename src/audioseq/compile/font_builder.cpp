#include "audioseq/compile/font_builder.h"

#include <cmath>

#include "audioseq/envelope_fit.h"
#include "base/portable_math.h"
#include "compile/regions.h"
#include "rsp/vadpcm_encoder.h"

namespace reprise::audioseq {
namespace {

using compiler::Region;

constexpr int regions_per_instrument = 3;
constexpr int instrument_slots = effects_instrument;
constexpr int drum_slots = key_count - midi_key_of_pitch_0;
constexpr double fastest_ratio = 1.95;  // from 2 up the mixer skips frames without filtering
constexpr int highest_pitch = 116;
constexpr int predictors = 4;
constexpr std::size_t bytes_per_region = 256;  // a sample's header, loop and book, and its share of an instrument

bool is_alike(const VolumeEnvelope& a, const VolumeEnvelope& b) {
  const auto near = [](double x, double y) { return std::max(x, y) < 1.3 * std::min(x, y) + 0.02; };
  return near(a.release, b.release) && std::ranges::all_of(std::array{0.02, 0.1, 0.5, 2.0}, [&](double time) {
           return near(a.level_at(time), b.level_at(time));
         });
}

/// Adds the points between `first` and `last` that a straight line would miss by most.
void keep_corners(std::span<const VolumeEnvelope::Point> points, std::size_t first, std::size_t last,
                  std::vector<bool>& kept) {
  constexpr double allowed = 0.12;
  double worst = allowed;
  std::size_t corner = first;
  for (std::size_t i = first + 1; i < last; ++i) {
    const double share =
        (points[i].seconds - points[first].seconds) / std::max(points[last].seconds - points[first].seconds, 1e-9);
    const double miss =
        std::abs(points[first].level + share * (points[last].level - points[first].level) - points[i].level) /
        (points[i].level + 0.03);
    if (miss <= worst) continue;
    worst = miss;
    corner = i;
  }
  if (corner == first) return;
  kept[corner] = true;
  keep_corners(points, first, corner, kept);
  keep_corners(points, corner, last, kept);
}

/// With few points, since a font is small, and without the zone's gain, which goes into velocities.
EnvelopePoints envelope_points(const Dialect& dialect, const VolumeEnvelope& envelope) {
  std::vector<VolumeEnvelope::Point> points{{0, 0}};
  points.insert(points.end(), envelope.points.begin(), envelope.points.end());
  std::vector<bool> kept(points.size());
  kept.back() = true;
  keep_corners(points, 0, points.size() - 1, kept);
  Zone simple{.envelope = {.points = {}}};
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (kept[i]) simple.envelope.points.push_back(points[i]);
  }
  return fit_envelope(dialect, simple);
}

/// The driver's release is a straight line, so its time depends on the level that a note is likely to be left at.
std::uint8_t release_index(const Dialect& dialect, const VolumeEnvelope& envelope) {
  constexpr double usual_hold = 0.3;
  const double level =
      std::max({envelope.level_at(envelope.peak().seconds + usual_hold), 0.2 * envelope.peak().level, 1e-3});
  const double height = dialect.levels.squares_volume() ? level : std::sqrt(level);
  return fit_release(dialect, {.envelope = {.release = envelope.release / height}});
}

class FontBuilder {
 public:
  FontBuilder(const Dialect& dialect, compiler::Regions regions)
      : dialect_(&dialect), regions_(std::move(regions)), rates_(regions_.rates) {
    std::vector<double> useful(rates_.size());
    for (const Region& region : regions_.all)
      useful[region.sample] = std::max(useful[region.sample],
                                       nominal_rate * region.zone.sample->rate / region.zone.rate_at(region.keys.low));
    for (std::size_t i = 0; i < rates_.size(); ++i) {
      if (1.2 * useful[i] < rates_[i]) rates_[i] = useful[i];
    }
  }

  Result<BuiltFont> run(std::span<const compiler::Tone> tones) {
    std::vector<int> slots;
    slots.reserve(regions_.all.size());
    for (std::size_t i = 0; i < regions_.all.size(); ++i)
      slots.push_back(regions_.all[i].is_drum ? add_drum(regions_.all[i]) : add_region(i));
    if (std::ssize(built_.font.instruments) > instrument_slots || std::ssize(built_.font.drums) > drum_slots) {
      return fail("needs {} instruments and {} drums, but a font has room for {} and {}; use fewer",
                  built_.font.instruments.size(), built_.font.drums.size(), instrument_slots, drum_slots);
    }
    for (std::size_t i = 0; i < tones.size(); ++i) {
      const int slot = slots[regions_.of_tone[i]];
      compiler::Voicing voicing{drums_instrument, slot + midi_key_of_pitch_0, regions_.gain_of(tones[i])};
      if (!tones[i].is_drum) voicing = {slot, tones[i].key + lifts_[slot], voicing.gain};
      voicing.moved = voicing.key >= key_count;
      while (voicing.key >= key_count) voicing.key -= 12;
      built_.voicings.push_back(voicing);
    }
    return std::move(built_);
  }

 private:
  /// `key` is the one that plays at the sound's own tuning.
  Sound sound_of(const Region& region, int key) {
    constexpr std::size_t shortest_loop = 2 * rsp::frame_samples;
    const Sample& source = *region.zone.sample;
    const auto [known, is_new] = samples_.try_emplace(region.sample, std::ssize(built_.font.samples), source.rate);
    auto& [index, rate] = known->second;
    if (is_new) {
      const bool is_kept =
          rates_[region.sample] >= source.rate && source.pcm.size() - source.loop_start.value_or(0) >= shortest_loop;
      const Sample sample = is_kept ? source : fit_to_blocks(source, rates_[region.sample], rsp::frame_samples);
      rsp::EncodedSample encoded = rsp::encode(sample.pcm, sample.loop_start, predictors);
      const auto size = static_cast<std::uint32_t>(encoded.data.size());
      built_.font.samples.push_back(
          {.format = std::move(encoded.format), .size = size, .data = SampleBank::holding(std::move(encoded.data))});
      rate = sample.rate;
    }
    return {index, static_cast<float>(rate / nominal_rate * math::ratio_of(key - region.zone.root))};
  }

  int add_drum(const Region& region) {
    built_.font.drums.emplace_back(Drum{sound_of(region, region.keys.low),
                                        envelope_points(*dialect_, region.zone.envelope),
                                        release_index(*dialect_, region.zone.envelope)});
    return static_cast<int>(built_.font.drums.size()) - 1;
  }

  /// An instrument whose keys lie below the driver's is written some octaves higher, and tuned down.
  int add_region(std::size_t number) {
    const Region& region = regions_.all[number];
    auto& instruments = built_.font.instruments;
    const Region* before = number > 0 ? &regions_.all[number - 1] : nullptr;
    if (before == nullptr || before->patch != region.patch ||
        instruments.back()->regions.size() == regions_per_instrument ||
        !is_alike(before->zone.envelope, region.zone.envelope)) {
      instruments.emplace_back(FontInstrument{
          {}, envelope_points(*dialect_, region.zone.envelope), release_index(*dialect_, region.zone.envelope)});
      lifts_.push_back(std::max(0, midi_key_of_pitch_0 - region.keys.low + 11) / 12 * 12);
    }
    const int highest = std::min(region.keys.high + lifts_.back() - midi_key_of_pitch_0, highest_pitch);
    instruments.back()->regions.push_back({highest, sound_of(region, middle_c - lifts_.back())});
    return static_cast<int>(instruments.size()) - 1;
  }

  const Dialect* dialect_;
  compiler::Regions regions_;
  std::vector<double> rates_;
  std::map<int, std::pair<int, double>> samples_;  // each one's index in the font, and its rate there
  std::vector<int> lifts_;
  BuiltFont built_;
};

}  // namespace

Result<BuiltFont> build_font(const Dialect& dialect, std::span<const compiler::Tone> tones, std::size_t room,
                             compiler::Reports& reports) {
  return FontBuilder(dialect, gather_regions(tones, fastest_ratio * nominal_rate, room / bytes_per_region, reports))
      .run(tones);
}

}  // namespace reprise::audioseq
