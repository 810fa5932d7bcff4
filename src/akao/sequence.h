// An AKAO song with its instruments, as the rest of Reprise sees it.
#pragma once

#include "akao/ff7/instruments.h"
#include "akao/performer.h"
#include "akao/survey.h"
#include "music/general_midi.h"
#include "music/sequence.h"

namespace reprise::akao {

class Sequence final : public reprise::Sequence {
 public:
  /// Later sets replace earlier ones. Instruments that none covers come from `substitutes`.
  Sequence(Song song, SampleSets sets, std::shared_ptr<const SoundSource> substitutes, const GameState& state);

  std::string_view dialect() const override { return song_.dialect->name; }
  ByteView bytes() const override { return song_.bytes; }
  int sample_rate() const override;
  const SongSurvey& survey() const override { return survey_; }
  std::vector<InstrumentInfo> instruments() const override;
  std::unique_ptr<Performer> perform(const PerformerSetup& setup) const override;
  Result<> trace(std::string_view log, Tick ticks, const TextSink& sink) const override;

  const Song& song() const { return song_; }
  const SampleSets& sets() const { return sets_; }
  int condition() const { return condition_; }
  bool has_samples_of(int instrument) const;
  /// Null unless it is one of Final Fantasy VII's own, or is assumed to be because no set has that number.
  const ff7::Instrument* known_instrument(int number) const;
  /// The sets, and substitutes for what they lack.
  Bank full_bank() const;
  /// The SPU's memory for that bank, with the samples that the song plays decoded.
  std::shared_ptr<const spu::Memory> memory_for(const Bank& bank) const;

 private:
  Song song_;
  SampleSets sets_;
  std::shared_ptr<const SoundSource> substitutes_;
  int condition_;
  SongSurvey survey_;
};

}  // namespace reprise::akao
