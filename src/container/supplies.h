// The instruments that the user has named, loaded once for any number of songs.
#pragma once

#include "container/contents.h"
#include "music/general_midi.h"

namespace reprise {

struct Supplies {
  akao::SampleSets sets;  // from files that are just a bank: all are loaded, later over earlier
  akao::SampleSets pool;  // from discs, rips and folders: each song takes what it needs
  std::shared_ptr<const SoundSource> substitutes;
};

Result<Supplies> load_supplies(const Host& host, std::span<const std::string> banks, const std::string& soundfont);

}  // namespace reprise
