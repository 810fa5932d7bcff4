// An Audioseq song with its fonts, as the rest of Reprise sees it.
#pragma once

#include "audioseq/survey.h"
#include "music/general_midi.h"
#include "music/sequence.h"

namespace reprise::audioseq {

class Sequence final : public reprise::Sequence {
 public:
  /// Samples that the song's fonts lack come from `substitutes`.
  Sequence(Song song, std::shared_ptr<const SoundSource> substitutes, const GameState& state);

  std::string_view dialect() const override { return song_.dialect->name; }
  ByteView bytes() const override { return song_.bytes; }
  int sample_rate() const override;
  const SongSurvey& survey() const override { return survey_; }
  std::vector<InstrumentInfo> instruments() const override;
  std::unique_ptr<reprise::Performer> perform(const PerformerSetup& setup) const override;
  Result<> trace(std::string_view log, Tick ticks, const TextSink& sink) const override;

  const Song& song() const { return song_; }
  const GameState& game_state() const { return state_; }
  /// With substitutes for what its fonts lack.
  Song full_song() const;
  /// "instrument 5 (Trumpet)"; with its font if the song plays several.
  std::string name_of(FontSlot slot) const;

  /// What a survey leaves out because it is slow or rests on the catalog: voices stolen, notes dropped, pitches
  /// capped, and slots that the game's font does not fill.
  std::vector<Finding> further_findings() const;

 private:
  Song song_;
  std::shared_ptr<const SoundSource> substitutes_;
  GameState state_;
  SongSurvey survey_;
};

}  // namespace reprise::audioseq
