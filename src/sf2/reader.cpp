#include "sf2/reader.h"

#include <cmath>

#include "base/bits.h"
#include "base/files.h"
#include "base/reader.h"
#include "sf2/tables.h"

namespace reprise::sf2 {
namespace {

constexpr int usual_velocity = 96;

constexpr int coarse_frames = 32768;

/// A zone of an instrument, as a zone of a preset plays it.
struct Layer {
  const Region* preset;
  const Region* own;

  int operator[](Generator generator) const { return (*preset)[generator] + (*own)[generator]; }
  int low(Generator range) const { return std::max(preset->low(range), own->low(range)); }
  int high(Generator range) const { return std::min({preset->high(range), own->high(range), key_count - 1}); }
  int distance(Generator range, int value) const { return std::max({low(range) - value, value - high(range), 0}); }
  double seconds(Generator time, int extra = 0) const {
    return seconds_of(std::clamp((*this)[time] + extra, shortest_time, longest_time));
  }
  double gain() const { return math::gain_of(-attenuation_share * std::clamp((*this)[attenuation], 0, silence) / 10); }
};

VolumeEnvelope envelope_of(const Layer& layer, int key) {
  constexpr double step_decibels = 2;
  VolumeEnvelope envelope{.points = {}, .release = layer.seconds(volume_release) * release_decibels / envelope_range};
  double time = layer.seconds(volume_attack);
  if (layer[volume_delay] > shortest_time) {
    envelope.points.push_back({layer.seconds(volume_delay), 0});
    time += layer.seconds(volume_delay);
  }
  envelope.points.push_back({time, 1});
  time += layer.seconds(volume_hold, layer[key_to_hold] * (middle_c - key));
  const double decay = layer.seconds(volume_decay, layer[key_to_decay] * (middle_c - key));
  const double fall = std::clamp(layer[volume_sustain] / 10.0, 0.0, envelope_range);
  const int steps = static_cast<int>(std::ceil(fall / step_decibels));
  for (int step = 0; step <= steps && steps > 0; ++step) {
    const double fallen = fall * step / steps;
    envelope.points.push_back(
        {time + decay * fallen / envelope_range, fallen < envelope_range ? math::gain_of(-fallen) : 0});
  }
  return envelope;
}

/// The nearest layer to a key and the usual velocity, and of those the one heard most.
std::tuple<int, int, double> rank_of(const Layer& layer, int key) {
  constexpr double early = 0.2;  // seconds
  const double sustain = math::gain_of(-std::clamp(layer[volume_sustain], 0, silence) / 10.0);
  const double decayed = math::gain_of(-envelope_range * std::min(1.0, early / layer.seconds(volume_decay)));
  const double rise = std::min(1.0, early / layer.seconds(volume_attack));
  return {layer.distance(key_range, key), layer.distance(velocity_range, usual_velocity),
          -layer.gain() * rise * std::max(sustain, decayed)};
}

class SoundFont final : public SoundSource {
 public:
  SoundFont(std::shared_ptr<const File> file, Tables tables) : file_(std::move(file)), tables_(std::move(tables)) {}

  std::string name() const override { return tables_.name.empty() ? "SoundFont" : tables_.name; }

  Zone zone(GmSound sound, int key) const override {
    const auto distance = [&](const PresetRecord& preset) {
      const bool is_kit = preset.bank == percussion_bank;
      const GmSound offered{is_kit, is_kit ? sound.number : preset.program};
      return std::tuple(unlikeness(sound, offered), preset.bank, preset.program);
    };
    return zone_of(layers_at(*std::ranges::min_element(tables_.presets, {}, distance), key), key);
  }

  std::optional<Zone> preset_zone(int bank, int program, int key) const override {
    const auto preset = std::ranges::find_if(
        tables_.presets, [&](const PresetRecord& each) { return each.bank == bank && each.program == program; });
    if (preset == tables_.presets.end()) return std::nullopt;
    const Choice choice = layers_at(*preset, key);
    if (choice.main.distance(key_range, key) > 0) return std::nullopt;
    return zone_of(choice, key);
  }

 private:
  struct Choice {
    Layer main;
    std::optional<Layer> other_side;  // of a stereo pair
  };

  Choice layers_at(const PresetRecord& preset, int key) const {
    constexpr std::size_t most_layers = 1 << 16;
    std::vector<Layer> layers;
    for (const Region& region : preset.regions) {
      for (const Region& own : tables_.instruments[region.index(instrument_id)]) layers.push_back({&region, &own});
      if (layers.size() > most_layers) break;
    }
    Choice choice{*std::ranges::min_element(layers, {}, [&](const Layer& layer) { return rank_of(layer, key); }), {}};
    // Fonts rarely link their stereo samples properly, so a pair is known by its looks.
    for (const Layer& layer : layers) {
      const Layer& main = choice.main;
      if (layer.preset == main.preset && (*layer.own)[pan] * (*main.own)[pan] < 0 &&
          (*layer.own)[key_range] == (*main.own)[key_range] &&
          (*layer.own)[velocity_range] == (*main.own)[velocity_range] && root_of(layer, key) == root_of(main, key))
        choice.other_side = layer;
    }
    return choice;
  }

  const SampleRecord& record_of(const Layer& layer) const { return tables_.samples[layer.own->index(sample_id)]; }

  double root_of(const Layer& layer, int key) const {
    const SampleRecord& record = record_of(layer);
    const int own_root = record.root < key_count ? record.root : middle_c;
    const int root = (*layer.own)[root_key] >= 0 ? (*layer.own)[root_key] : own_root;
    const int played = (*layer.own)[fixed_key] >= 0 ? (*layer.own)[fixed_key] : key;
    const double cents = 1.0 * (played - root) * layer[scale_tuning] + 100 * layer[coarse_tune] + layer[fine_tune];
    return key - std::clamp((cents + record.correction) / 100, -1.0 * key_count, 1.0 * key_count);
  }

  Sample read_sample(const Layer& layer) const {
    constexpr double highest_rate = 400'000;
    const SampleRecord& record = record_of(layer);
    const auto moved = [&](std::int64_t frame, Generator fine, Generator coarse) {
      return frame + (*layer.own)[fine] + std::int64_t{coarse_frames} * (*layer.own)[coarse];
    };
    const auto start = std::clamp(moved(record.start, start_offset, start_coarse_offset), record.start, record.end - 1);
    const auto loop_start = moved(record.loop_start, loop_start_offset, loop_start_coarse_offset);
    const auto loop_end = moved(record.loop_end, loop_end_offset, loop_end_coarse_offset);
    const bool loops = ((*layer.own)[sample_modes] & 1) != 0 && start <= loop_start && loop_start < loop_end &&
                       loop_end <= tables_.frames;
    const auto end =
        loops ? loop_end : std::clamp(moved(record.end, end_offset, end_coarse_offset), start + 1, record.end);
    const auto frames = std::min<std::uint64_t>(end - start, limits::sample_frames);

    Sample sample{.name = fmt::format("{} #{}", record.name, layer.own->index(sample_id)),
                  .pcm = std::vector<std::int16_t>(frames),
                  .rate = std::min<double>(record.rate, highest_rate)};
    if (loops && frames == static_cast<std::uint64_t>(end - start)) sample.loop_start = loop_start - start;
    const Bytes data = read_part(*file_, tables_.samples_at + 2 * start, 2 * frames);
    LittleReader in(data);
    for (std::int16_t& frame : sample.pcm) frame = in.s16();
    return sample;
  }

  Zone zone_of(const Choice& choice, int key) const {
    const Layer& layer = choice.main;
    Sample sample = read_sample(layer);
    if (choice.other_side) {
      const Sample other = read_sample(*choice.other_side);
      if (other.pcm.size() == sample.pcm.size() && other.loop_start == sample.loop_start && other.rate == sample.rate) {
        for (std::size_t i = 0; i < other.pcm.size(); ++i) sample.pcm[i] = saturate((sample.pcm[i] + other.pcm[i]) / 2);
      }
    }
    // A root is right for one key only if the pitch does not follow the keyboard.
    const bool follows_keys = layer[scale_tuning] == 100 && (*layer.own)[fixed_key] < 0;
    return {.low = follows_keys ? std::min(layer.low(key_range), key) : key,
            .high = follows_keys ? std::max(layer.high(key_range), key) : key,
            .sample = std::make_shared<Sample>(std::move(sample)),
            .root = root_of(layer, key),
            .envelope = envelope_of(layer, key),
            .gain = layer.gain()};
  }

  std::shared_ptr<const File> file_;
  Tables tables_;
};

}  // namespace

Result<std::shared_ptr<const SoundSource>> open_soundfont(std::shared_ptr<const File> file) {
  TRY(Tables tables, read_tables(*file));
  return std::make_shared<const SoundFont>(std::move(file), std::move(tables));
}

}  // namespace reprise::sf2
