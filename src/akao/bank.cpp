#include "akao/bank.h"

#include "akao/envelopes.h"
#include "base/portable_math.h"
#include "base/writer.h"
#include "spu/spu.h"

namespace reprise::akao {

bool needs_choir(const Song& song) {
  constexpr int one_winged_angel = 0x52;
  return song.dialect->has_instr_pairs() && song.header.id == one_winged_angel;
}

Bytes Bank::with_stub() {
  Bytes memory;
  LittleWriter(memory, silent_stub)
      .zeros(spu::block_bytes)
      .u8(0x0C)
      .u8(spu::end_flag | spu::repeat_flag)
      .align(spu::block_bytes);
  return memory;
}

Bank::Bank(const SampleSets& sets) {
  for (const auto& set : sets) load(*set);
}

void Bank::load(const SampleSet& set) {
  // A set goes to its own address if that is free, so traces show the console's numbers. The choir overwrites.
  const bool at_home = set.address >= memory_.size() || set.is_choir();
  const auto address = static_cast<spu::Address>(at_home ? set.address : round_up(memory_.size(), spu::block_bytes));
  LittleWriter(memory_, address).bytes(set.data);
  for (int number = set.first; set.covers(number); ++number) {
    Articulation record = set.records[number - set.first];
    if (record.start != 0) {
      record.start += address - set.address;
      record.loop += address - set.address;
    }
    instruments_[number] = record;
    covered_[number] = true;
  }
}

void Bank::add(int number, const Zone& zone, int highest_key) {
  auto [data, record] = encode_zone(zone, highest_key, spu::sample_rate);
  const auto address = static_cast<spu::Address>(round_up(memory_.size(), spu::block_bytes));
  LittleWriter(memory_, address).bytes(data);
  record.start += address;
  record.loop += address;
  instruments_[number % instrument_count] = record;
}

Bank tuning_bank(const SampleSets& sets) {
  auto tuned = std::make_shared<SampleSet>();
  Articulation plain;
  plain.set_unity_key(middle_c + semitones);
  tuned->records.assign(instrument_count, plain);
  SampleSets all{tuned};
  all.insert(all.end(), sets.begin(), sets.end());
  return Bank(all);
}

SampleSets choose_sets(const Song& song, const SampleSets& nearby) {
  SampleSets chosen;
  std::array<bool, instrument_count> covered{};
  const auto take = [&](const std::shared_ptr<const SampleSet>& set) {
    bool adds = false;
    for (int number = set->first; set->covers(number); ++number) {
      adds |= !covered[number];
      covered[number] = true;
    }
    if (adds) chosen.insert(chosen.begin(), set);
  };
  for (const auto& set : nearby) {
    const bool is_named = set->id != 0 && set->id == song.header.sample_set;
    if (is_named || (set->is_choir() && needs_choir(song))) take(set);
  }
  for (const auto& set : nearby) {
    if (!set->is_choir() && set->is_instr_pair == song.dialect->has_instr_pairs()) take(set);
  }
  // An INSTR2 with no INSTR beside it is the own bank of a song that is none of the game's.
  const bool is_new_song = song.dialect->has_instr_pairs() && song.header.id > UINT8_MAX;
  for (const auto& set : nearby) {
    if (chosen.empty() && is_new_song && set->is_choir()) take(set);
  }
  return chosen;
}

EncodedZone encode_zone(const Zone& zone, int highest_key, double max_rate) {
  // The pitch register wraps two octaves above 44,100 Hz; leave a semitone of that for vibrato.
  constexpr int headroom = 23;
  const double wrapping_rate = spu::sample_rate * math::ratio_of(headroom + zone.root - highest_key);
  const Sample sample = fit_to_blocks(*zone.sample, std::min(max_rate, wrapping_rate), spu::block_samples,
                                      zone.gain * zone.envelope.peak().level);
  EncodedZone encoded{spu::encode(sample.pcm, sample.loop_start), {.adsr = nearest_adsr(zone.envelope)}};
  encoded.record.loop =
      static_cast<spu::Address>(sample.loop_start.value_or(0) / spu::block_samples * spu::block_bytes);
  encoded.record.set_unity_key(zone.root + math::semitones(spu::sample_rate / sample.rate));
  return encoded;
}

}  // namespace reprise::akao
