// Settles a found song's dialect and instruments, and runs it once.
#pragma once

#include "container/supplies.h"
#include "music/sequence.h"

namespace reprise {

struct LoadSettings {
  const Host* host;
  const Supplies* supplies;
  std::string path;          // of the input; banks are looked for beside it
  std::string_view dialect;  // if the user gave one
  std::optional<int> font;
  GameState game;
};

struct LoadedSong {
  std::shared_ptr<const Sequence> sequence;
  std::vector<std::string> other_dialects;
  std::vector<std::string> banks;
  std::string remedy;  // how to supply missing instruments
  Warnings warnings;
  std::shared_ptr<const SoundSource> substitutes;  // what plays them meanwhile
};

Result<LoadedSong> load_song(const FoundSong& song, const LoadSettings& settings);

Result<LoadedSong> load_akao(const AkaoSource& source, const LoadSettings& settings);
Result<LoadedSong> load_audioseq(const AudioseqSource& source, const LoadSettings& settings);

}  // namespace reprise
