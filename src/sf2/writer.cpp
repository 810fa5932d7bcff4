#include "sf2/writer.h"

#include <map>

#include "base/riff.h"
#include "music/general_midi.h"
#include "sf2/envelope.h"
#include "sf2/format.h"

namespace reprise::sf2 {
namespace {

constexpr std::size_t modulator_size = 10;
constexpr std::size_t guard_frames = 8;  // that interpolation may read around a loop
constexpr std::size_t shortest_loop = 32;
constexpr std::size_t gap_frames = 46;  // of silence after each sample
constexpr double rough_error = 3;       // decibels
/// Thousandths of a voice that reach the reverb at the controller's top. The default, 200, is far drier than a console.
constexpr int full_reverb = 1000;

/// The format's names are ASCII.
std::string ascii(std::string_view text, std::size_t most) {
  std::string name;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    if (code < 0x80 || code >= 0xC0) name += code >= ' ' && code < 0x7F ? letter : '_';
  }
  return name.substr(0, most);
}

LittleWriter begin_record(Bytes& table, std::string_view text) {
  const std::string name = ascii(text, name_size - 1);
  return LittleWriter(table).text(name).zeros(name_size - name.size());
}

int timecents(double seconds) {
  return seconds <= 0 ? shortest_time
                      : std::clamp(math::round(1200 * math::log2(seconds)), shortest_time, longest_time);
}

/// The two ends of a loop are neighbours.
Sample smoothed(const Sample& sample, double share) {
  constexpr int shift = 15;
  const int weight = math::round(share * (1 << shift));
  const std::vector<std::int16_t>& pcm = sample.pcm;
  Sample result = sample;
  if (weight == 0 || pcm.size() < 3) return result;
  const auto mix = [weight](int before, int frame, int after) {
    return static_cast<std::int16_t>(frame + (((before + after - 2 * frame) * weight + (1 << (shift - 1))) >> shift));
  };
  const std::size_t last = pcm.size() - 1;
  for (std::size_t i = 1; i < last; ++i) result.pcm[i] = mix(pcm[i - 1], pcm[i], pcm[i + 1]);
  if (const auto& start = sample.loop_start; start && *start < last) {
    result.pcm[*start] = mix(pcm[last], pcm[*start], pcm[*start + 1]);
    result.pcm[last] = mix(pcm[last - 1], pcm[last], pcm[*start]);
  }
  return result;
}

/// The bags, modulators and generators of either the presets or the instruments.
struct Zones {
  Bytes bags;
  Bytes modulators;
  Bytes generators;

  std::int64_t count() const { return std::ssize(bags) / std::int64_t{pair_size}; }
  bool fits() const { return std::max(bags.size(), generators.size()) / pair_size <= UINT16_MAX; }
  void begin() {
    LittleWriter(bags)
        .u16(std::ssize(generators) / std::int64_t{pair_size})
        .u16(std::ssize(modulators) / std::int64_t{modulator_size});
  }
  void add(Generator generator, int value) { LittleWriter(generators).u16(generator).u16(value); }
  void add_unless(int usual, Generator generator, int value) {
    if (value != usual) add(generator, value);
  }
  void finish() {
    begin();
    LittleWriter(modulators).zeros(modulator_size);
    LittleWriter(generators).zeros(pair_size);
  }
};

class FontWriter {
 public:
  void add(const Preset& preset) {
    const auto [entry, is_new] = instrument_ids_.try_emplace(preset.instrument, instrument_ids_.size());
    if (is_new) add_instrument(preset);
    begin_record(presets_, preset.instrument->name)
        .u16(preset.program)
        .u16(preset.bank)
        .u16(preset_zones_.count())
        .zeros(12);
    preset_zones_.begin();
    preset_zones_.add(instrument_id, entry->second);
  }

  void add_silent(int bank) {
    begin_record(presets_, "(unused)").u16(0).u16(bank).u16(preset_zones_.count()).zeros(12);
    preset_zones_.begin();
  }

  Result<Written> finish(std::string_view name) {
    begin_record(presets_, "EOP").zeros(4).u16(preset_zones_.count()).zeros(12);
    begin_record(instruments_, "EOI").u16(zones_.count());
    begin_record(sample_headers_, "EOS").zeros(26);
    preset_zones_.finish();
    zones_.finish();
    if (!zones_.fits() || !preset_zones_.fits() || frames_ > INT32_MAX / 2)
      return fail("has more instruments than a SoundFont can hold; export fewer tracks at a time");

    Bytes info;
    riff::append_chunk(info, "ifil", Bytes{2, 0, 1, 0});
    riff::append_text(info, "isng", "EMU8000");
    riff::append_text(info, "INAM", name.empty() ? "Untitled" : ascii(name, 254));
    riff::append_text(info, "ISFT", "Reprise");
    const Bytes tables = table_chunks();

    // The samples are nearly all of the file, so they are written straight into it.
    Bytes file;
    file.reserve(info.size() + tables.size() + 2 * frames_ + 64);
    riff::append_list(file, "RIFF", "sfbk", {});
    riff::append_list(file, "LIST", "INFO", info);
    const auto sample_bytes = static_cast<std::int64_t>(2 * frames_);
    LittleWriter(file).text("LIST").u32(12 + sample_bytes).text("sdtasmpl").u32(sample_bytes);
    for (const auto& [sample, smoothing] : samples_) append_frames(smoothed(*sample, smoothing), file);
    riff::append_list(file, "LIST", "pdta", tables);
    LittleWriter(file, 4).u32(std::ssize(file) - std::int64_t{riff::chunk_header_size});
    return Written{std::move(file), std::move(rough_)};
  }

 private:
  struct Layout {
    std::size_t loop_start = 0;
    std::size_t loop_end = 0;
    std::size_t end = 0;
  };

  /// A loop needs a least length and frames on either side. It repeats, so moving it on changes nothing that is heard.
  static Layout layout_of(const Sample& sample) {
    if (!sample.loop_start) return {.end = std::max(sample.pcm.size(), shortest_loop + 2 * guard_frames)};
    const std::size_t start = std::max(*sample.loop_start, guard_frames);
    const std::size_t end = start + round_up(shortest_loop, sample.pcm.size() - *sample.loop_start);
    return {start, end, end + guard_frames};
  }

  static void append_frames(const Sample& sample, Bytes& file) {
    LittleWriter out(file);
    out.samples(sample.pcm);
    const std::size_t size = sample.pcm.size();
    for (std::size_t i = size; i < layout_of(sample).end; ++i)
      out.u16(sample.loop_start ? sample.pcm[*sample.loop_start + (i - size) % (size - *sample.loop_start)] : 0);
    out.zeros(2 * gap_frames);
  }

  Bytes table_chunks() const {
    Bytes chunks;
    riff::append_chunk(chunks, "phdr", presets_);
    riff::append_chunk(chunks, "pbag", preset_zones_.bags);
    riff::append_chunk(chunks, "pmod", preset_zones_.modulators);
    riff::append_chunk(chunks, "pgen", preset_zones_.generators);
    riff::append_chunk(chunks, "inst", instruments_);
    riff::append_chunk(chunks, "ibag", zones_.bags);
    riff::append_chunk(chunks, "imod", zones_.modulators);
    riff::append_chunk(chunks, "igen", zones_.generators);
    riff::append_chunk(chunks, "shdr", sample_headers_);
    return chunks;
  }

  void add_instrument(const Preset& preset) {
    const Instrument& instrument = *preset.instrument;
    constexpr int reverb_controller = 0x80 | 91;
    begin_record(instruments_, instrument.name).u16(zones_.count());
    zones_.begin();  // the global zone
    LittleWriter(zones_.modulators).u16(reverb_controller).u16(reverb_send).u16(full_reverb).zeros(4);
    double error = 0;
    for (const Zone& zone : instrument.zones) {
      const Envelope envelope = fit_envelope(zone.envelope, preset.longest_note);
      error = std::max(error, envelope.error);
      zones_.begin();
      zones_.add(key_range, zone.low | zone.high << 8);
      add_envelope(zone, envelope);
      add_sample(zone, preset.smoothing);
    }
    if (error > rough_error) rough_.push_back(instrument.name);
  }

  void add_envelope(const Zone& zone, const Envelope& envelope) {
    const double gain = zone.gain * envelope.gain;
    const int centibels = gain > 0 ? math::round(-10 * math::decibels(gain) / attenuation_share) : silence;
    zones_.add_unless(0, attenuation, std::clamp(centibels, 0, silence));
    zones_.add_unless(shortest_time, volume_attack, timecents(envelope.attack));
    if (const int floor = std::min(math::round(10 * envelope.floor), silence); floor > 0) {
      zones_.add_unless(shortest_time, volume_hold, std::min(timecents(envelope.hold), 5000));
      zones_.add(volume_decay, timecents(envelope_range / envelope.slope));
      zones_.add(volume_sustain, envelope.floor >= envelope_range ? silence : floor);
    }
    zones_.add(volume_release, timecents(zone.envelope.release * envelope_range / release_decibels));
  }

  void add_sample(const Zone& zone, double smoothing) {
    constexpr int mono = 1;
    const Sample& sample = *zone.sample;
    const int rate = std::max(1, math::round(sample.rate));
    const double root = zone.root + math::semitones(rate / sample.rate);
    const int nearest = math::round(root);
    const int key = std::clamp(nearest, 0, key_count - 1);
    const auto [entry, is_new] = sample_ids_.try_emplace(&sample, samples_.size());
    if (is_new) {
      const Layout layout = layout_of(sample);
      LittleWriter out = begin_record(sample_headers_, sample.name);
      for (const std::size_t frame : {std::size_t{0}, layout.end, layout.loop_start, layout.loop_end})
        out.u32(static_cast<std::int64_t>(frames_ + frame));
      out.u32(rate).u8(key).u8(0).u16(0).u16(mono);
      samples_.emplace_back(&sample, smoothing);
      frames_ += layout.end + gap_frames;
    }
    zones_.add(root_key, key);
    zones_.add_unless(0, coarse_tune, std::clamp(key - nearest, -120, 120));
    zones_.add_unless(0, fine_tune, math::round(100 * (nearest - root)));
    zones_.add_unless(0, sample_modes, sample.loop_start ? 1 : 0);
    zones_.add(sample_id, entry->second);
  }

  Bytes presets_;
  Bytes instruments_;
  Bytes sample_headers_;
  Zones preset_zones_;
  Zones zones_;
  std::map<const Instrument*, int> instrument_ids_;
  std::map<const Sample*, int> sample_ids_;
  std::vector<std::pair<const Sample*, double>> samples_;  // with their smoothing
  std::size_t frames_ = 0;
  std::vector<std::string> rough_;
};

}  // namespace

Result<Written> write_soundfont(std::string_view name, std::span<const Preset> presets) {
  FontWriter writer;
  for (const Preset& preset : presets) {
    if (!preset.instrument->zones.empty()) writer.add(preset);
  }
  // Synthesizers start every channel on one of these two, and complain if it is missing.
  for (const int bank : {0, percussion_bank}) {
    const auto is_first = [bank](const Preset& preset) {
      return preset.bank == bank && preset.program == 0 && !preset.instrument->zones.empty();
    };
    if (std::ranges::none_of(presets, is_first)) writer.add_silent(bank);
  }
  return writer.finish(name);
}

}  // namespace reprise::sf2
