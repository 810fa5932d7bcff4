#include "akao/sequence.h"

#include "akao/substitutes.h"
#include "akao/trace.h"
#include "base/reader.h"
#include "spu/spu.h"

namespace reprise::akao {

Sequence::Sequence(Song song, SampleSets sets, std::shared_ptr<const SoundSource> substitutes, const GameState& state)
    : song_(std::move(song)),
      sets_(std::move(sets)),
      substitutes_(std::move(substitutes)),
      condition_(state.condition),
      survey_(survey_song(song_, tuning_bank(), condition_)) {}

int Sequence::sample_rate() const { return spu::sample_rate; }

bool Sequence::has_samples_of(int instrument) const {
  return std::ranges::any_of(sets_, [&](const auto& set) { return set->covers(instrument); });
}

const ff7::Instrument* Sequence::known_instrument(int number) const {
  return song_.dialect->has_instr_pairs() ? ff7::identify(sets_, number, needs_choir(song_)) : nullptr;
}

std::vector<InstrumentInfo> Sequence::instruments() const {
  std::vector<InstrumentInfo> found;
  found.reserve(survey_.instruments.size());
  for (const auto& [number, use] : survey_.instruments) {
    std::string name = fmt::format("instrument {}", number);
    if (const ff7::Instrument* known = known_instrument(number)) name += fmt::format(" ({})", known->name);
    found.push_back({name, has_samples_of(number) ? "" : name_of(stand_in_for(*this, number).sound)});
  }
  return found;
}

Bank Sequence::full_bank() const {
  Bank bank(sets_);
  add_substitutes(bank, *this, *substitutes_);
  return bank;
}

std::shared_ptr<const spu::Memory> Sequence::memory_for(const Bank& bank) const {
  std::vector<spu::SampleAddresses> samples;
  samples.reserve(survey_.instruments.size());
  for (const auto& [number, use] : survey_.instruments) samples.push_back({bank[number].start, bank[number].loop});
  return std::make_shared<spu::Memory>(to_bytes(bank.memory()), samples);
}

std::unique_ptr<Performer> Sequence::perform(const PerformerSetup& setup) const {
  auto stage = std::make_shared<Stage>(Stage{song_, full_bank(), nullptr});
  stage->memory = memory_for(stage->bank);
  return make_performer(std::move(stage), condition_, setup);
}

Result<> Sequence::trace(std::string_view log, Tick ticks, const TextSink& sink) const {
  return trace_song(song_, sets_.empty() ? full_bank() : Bank(sets_), condition_, log, ticks, sink);
}

}  // namespace reprise::akao
