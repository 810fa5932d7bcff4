// A song with its samples decoded, which all performers of it share.
#pragma once

#include "audioseq/state.h"
#include "audioseq/survey.h"
#include "rsp/wave.h"

namespace reprise::audioseq {

class Stage {
 public:
  /// Decodes the samples of the survey's slots: for the pitches heard if it is exhaustive, and else for all.
  Stage(Song song, const SongSurvey& survey);

  const Song& song() const { return song_; }
  /// Endless silence if the sample is not at hand.
  const rsp::Wave& wave_of(const Note& note, int sample_book) const;

 private:
  void add(int font, int sample);

  Song song_;
  std::map<std::pair<int, int>, rsp::Wave> samples_;  // by font and index
  std::vector<rsp::Wave> synthetic_;
  rsp::Wave silence_;
  rsp::Wave noise_;
  std::size_t frames_ = 0;
};

}  // namespace reprise::audioseq
