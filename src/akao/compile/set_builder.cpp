#include "akao/compile/set_builder.h"

#include "akao/envelopes.h"
#include "base/portable_math.h"
#include "base/writer.h"
#include "compile/regions.h"
#include "spu/spu.h"

namespace reprise::akao {
namespace {

using compiler::Region;

/// The pitch register wraps two octaves up; a semitone of that is left for vibrato.
constexpr double fastest_ratio = 3.77;
constexpr double lowest_rate = 4000;
constexpr int instrument_numbers = 128;

/// Where the games put a song's own set: after the resident instruments, and before the reverb's work area.
struct Room {
  spu::Address start;
  spu::Address end;
  int first;
};

Room room_of(const Dialect& dialect) {
  if (dialect.id == DialectId::ff7) return {instr_address, 0x76FE0, 0};
  return dialect.late() ? Room{0x11100, 0x70B00, 0x20} : Room{0x8000, 0x70B00, 0x20};
}

/// One that is in whole blocks already, as when it comes from another PlayStation game, is not resampled.
Sample fitted(const Sample& sample, double rate) {
  const bool is_whole =
      sample.pcm.size() % spu::block_samples == 0 && sample.loop_start.value_or(0) % spu::block_samples == 0;
  return is_whole && rate >= sample.rate ? sample : fit_to_blocks(sample, rate, spu::block_samples);
}

/// At most. Fitting a loop to blocks may lengthen it.
double bytes_at(const Sample& sample, double rate) {
  constexpr double spare_blocks = 36;
  const double frames = static_cast<double>(sample.pcm.size()) * std::min(1.0, rate / sample.rate);
  return (frames / spu::block_samples + (sample.loop_start ? spare_blocks : 1)) * spu::block_bytes;
}

}  // namespace

Result<BuiltSet> build_set(const Dialect& dialect, std::span<const compiler::Tone> tones, compiler::Reports& reports) {
  const Room room = room_of(dialect);
  const std::size_t records = instrument_numbers - room.first;
  const compiler::Regions regions = gather_regions(tones, fastest_ratio * spu::sample_rate, records, reports);
  if (regions.all.size() > records)
    return fail("needs {} instruments, but a sample set has room for {}; use fewer", regions.all.size(), records);
  const std::vector<double>& rates = regions.rates;
  std::map<int, const Sample*> samples;
  for (const Region& region : regions.all) samples[region.sample] = region.zone.sample.get();
  const auto size_at = [&](double rate) {
    double size = 0;
    for (const auto& [number, sample] : samples) size += bytes_at(*sample, std::min(rate, rates[number]));
    return size;
  };
  double rate = spu::sample_rate;
  while (size_at(rate) > room.end - room.start && rate > lowest_rate) rate *= 0.97;
  if (size_at(rate) > room.end - room.start)
    return fail(
        "its samples take {:.0f} bytes even at {:.0f} Hz, but the console has room for {}; use a smaller SoundFont",
        size_at(rate), rate, room.end - room.start);
  if (rate < spu::sample_rate)
    reports.add(compiler::Reports::loss, "samples-reduced",
                fmt::format("to fit the console's memory, samples are brought down to {:.0f} Hz", rate));

  BuiltSet built{{.id = 1, .address = room.start, .first = room.first, .is_instr_pair = dialect.id == DialectId::ff7}};
  std::map<int, std::pair<Articulation, double>> placed;  // with its rate
  for (const Region& region : regions.all) {
    if (!placed.contains(region.sample)) {
      const Sample sample = fitted(*region.zone.sample, std::min(rate, rates[region.sample]));
      const auto start = static_cast<spu::Address>(room.start + built.set.data.size());
      const auto loop =
          static_cast<spu::Address>(start + sample.loop_start.value_or(0) / spu::block_samples * spu::block_bytes);
      placed[region.sample] = {{.start = start, .loop = loop}, sample.rate};
      LittleWriter(built.set.data).bytes(spu::encode(sample.pcm, sample.loop_start));
    }
    auto [record, own_rate] = placed[region.sample];
    record.adsr = nearest_adsr(region.zone.envelope);
    record.set_unity_key(region.zone.root + math::semitones(spu::sample_rate / own_rate));
    built.set.records.push_back(record);
  }
  for (std::size_t i = 0; i < tones.size(); ++i) {
    const auto peak = static_cast<float>(tones[i].zone.envelope.peak().level);  // the SPU always rises to full level
    built.voicings.push_back({room.first + regions.of_tone[i], std::clamp(tones[i].key, 0, key_count - 1),
                              regions.gain_of(tones[i]) * peak});
  }
  return built;
}

}  // namespace reprise::akao
