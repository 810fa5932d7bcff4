#include "akao/compile/set_builder.h"

#include "akao/bank.h"
#include "akao/envelopes.h"
#include "akao/ff7/instruments.h"
#include "base/bits.h"
#include "base/crc32.h"
#include "base/portable_math.h"
#include "base/reader.h"
#include "base/writer.h"
#include "compile/regions.h"
#include "spu/spu.h"

namespace reprise::akao {
namespace {

using compiler::Region;

/// The pitch register wraps two octaves up; a semitone of that is left for vibrato.
constexpr double fastest_ratio = 3.77;
constexpr double lowest_rate = 4000;

/// Low-passed noise that loops.
EncodedZone made_up_rumble() {
  constexpr int frames = 128 * spu::block_samples;
  constexpr int inertia = 16;
  std::vector<std::int16_t> pcm(frames);
  Random random(1);
  int level = 0;
  for (std::int16_t& frame : pcm) {
    level += (static_cast<std::int16_t>(random.next()) - level) / inertia;
    frame = saturate(2 * level);
  }
  EncodedZone rumble{spu::encode(pcm, 0), {.adsr = nearest_adsr({})}};
  rumble.record.set_unity_key(pitch_table_key);
  return rumble;
}

/// One of FF7's effects plays an instrument that lies under INSTR2, so an INSTR2 must bring it along.
EncodedZone ff7_rumble(const SampleSets& game_sets, compiler::Reports& reports) {
  const ff7::Instrument* retail = ff7::retail_instrument(ff7::rumble);
  for (const auto& set : game_sets) {
    if (ff7::recognise(*set, ff7::rumble) != retail) continue;
    const spu::Address end = ff7::retail_instrument(ff7::rumble + 1)->start;
    EncodedZone rumble{to_bytes(slice(set->data, retail->start - set->address, end - retail->start)),
                       set->records[ff7::rumble]};
    rumble.record.start -= retail->start;
    rumble.record.loop -= retail->start;
    if (rumble.data.size() == end - retail->start && !all_zero(rumble.data)) return rumble;
  }
  reports.add(
      compiler::Reports::repair, "effect-instrument",
      "instrument 54 is left to a sound effect, with a rumble like the game's; with the game's INSTR.ALL as the "
      "bank, it keeps its own");
  return made_up_rumble();
}

/// A set with no instrument of the song's yet. Those that it has stay in place.
SampleSet empty_set(const Dialect& dialect, const SampleSets& game_sets, compiler::Reports& reports) {
  const SetRoom& room = dialect.own_set;
  SampleSet set{.address = room.start, .first = room.first_number, .is_instr_pair = dialect.has_instr_pairs()};
  if (!set.is_instr_pair) return set;
  auto [data, record] = ff7_rumble(game_sets, reports);
  record.start += room.start;
  record.loop += room.start;
  set.data = std::move(data);
  set.records.resize(ff7::rumble - room.first_number);
  set.records.push_back(record);
  return set;
}

bool is_taken(const Articulation& record) { return record.start != 0; }

/// Returns the number that it gets: the lowest that is free.
int add_record(SampleSet& set, const Articulation& record) {
  const auto index = std::ranges::find_if_not(set.records, is_taken) - set.records.begin();
  if (index == std::ssize(set.records)) set.records.emplace_back();
  set.records[index] = record;
  return set.first + static_cast<int>(index);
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

/// The highest rate at which all samples fit in `room` bytes.
Result<double> rate_to_fit(const compiler::Regions& regions, double room, compiler::Reports& reports) {
  std::map<int, const Sample*> samples;
  for (const Region& region : regions.all) samples[region.sample] = region.zone.sample.get();
  const auto size_at = [&](double rate) {
    double size = 0;
    for (const auto& [number, sample] : samples) size += bytes_at(*sample, std::min(rate, regions.rates[number]));
    return size;
  };
  double rate = spu::sample_rate;
  while (size_at(rate) > room && rate > lowest_rate) rate *= 0.97;
  if (size_at(rate) > room)
    return fail(
        "its samples take {:.0f} bytes even at {:.0f} Hz, but the console has room for {:.0f}; use a smaller SoundFont",
        size_at(rate), rate, room);
  if (rate < spu::sample_rate)
    reports.add(compiler::Reports::loss, "samples-reduced",
                fmt::format("to fit the console's memory, samples are brought down to {:.0f} Hz", rate));
  return rate;
}

/// Returns the instrument number of each region.
std::vector<int> add_regions(SampleSet& set, const compiler::Regions& regions, double rate) {
  std::vector<int> numbers;
  std::map<int, std::pair<Articulation, double>> placed;  // with its rate
  for (const Region& region : regions.all) {
    if (!placed.contains(region.sample)) {
      const Sample sample = fitted(*region.zone.sample, std::min(rate, regions.rates[region.sample]));
      const auto start = static_cast<spu::Address>(set.address + set.data.size());
      const auto loop =
          static_cast<spu::Address>(start + sample.loop_start.value_or(0) / spu::block_samples * spu::block_bytes);
      placed[region.sample] = {{.start = start, .loop = loop}, sample.rate};
      LittleWriter(set.data).bytes(spu::encode(sample.pcm, sample.loop_start));
    }
    auto [record, own_rate] = placed[region.sample];
    record.adsr = nearest_adsr(region.zone.envelope);
    record.set_unity_key(region.zone.root + math::semitones(spu::sample_rate / own_rate));
    numbers.push_back(add_record(set, record));
  }
  return numbers;
}

}  // namespace

int fresh_id(ByteView bytes, std::uint32_t seed) {
  constexpr std::uint32_t first = 0x1000;  // the games number their songs and sets from 1 to a few hundred
  constexpr std::uint32_t count = any_sample_set - first;
  return static_cast<int>(first + (crc32(bytes) ^ seed) % count);
}

Result<BuiltSet> build_set(const Dialect& dialect, const SampleSets& game_sets, std::span<const compiler::Tone> tones,
                           compiler::Reports& reports) {
  const SetRoom& room = dialect.own_set;
  BuiltSet built{empty_set(dialect, game_sets, reports)};
  const std::size_t records = room.end_number - room.first_number - std::ranges::count_if(built.set.records, is_taken);
  const compiler::Regions regions = gather_regions(tones, fastest_ratio * spu::sample_rate, records, reports);
  if (regions.all.size() > records)
    return fail("needs {} instruments, but a sample set has room for {}; use fewer", regions.all.size(), records);
  const auto free_bytes = static_cast<double>(room.end - room.start - built.set.data.size());
  TRY(const double rate, rate_to_fit(regions, free_bytes, reports));
  const std::vector<int> numbers = add_regions(built.set, regions, rate);
  built.set.id = fresh_id(built.set.data);
  for (std::size_t i = 0; i < tones.size(); ++i) {
    const auto peak = static_cast<float>(tones[i].zone.envelope.peak().level);  // the SPU always rises to full level
    built.voicings.push_back(
        {numbers[regions.of_tone[i]], std::clamp(tones[i].key, 0, key_count - 1), regions.gain_of(tones[i]) * peak});
  }
  return built;
}

}  // namespace reprise::akao
