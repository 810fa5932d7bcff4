// The instruments that the user has named, loaded once for any number of songs.
#pragma once

#include "container/contents.h"
#include "music/general_midi.h"

namespace reprise {

struct Supplies {
  akao::SampleSets sets;  // from files that are just a bank: all are loaded, later over earlier
  akao::SampleSets pool;  // from discs, rips and folders: each song takes what it needs
  std::vector<std::shared_ptr<const audioseq::Library>> libraries;  // the last named first
  std::shared_ptr<const PackageFont> own_font;                      // plays in place of any Zelda song's font
  std::shared_ptr<const SoundSource> substitutes;                   // the user's choice, or else the built-in set
  bool substitutes_were_chosen = false;
};

/// For songs whose instruments are known by their General MIDI equivalents: the user's choice, or else the system's
/// SoundFont, or else the built-in set.
std::shared_ptr<const SoundSource> general_midi_sounds(const Host& host, const Supplies& supplies);

/// An SF2 file, or "builtin".
Result<std::shared_ptr<const SoundSource>> open_sounds(const Host& host, const std::string& path);

Result<Supplies> load_supplies(const Host& host, std::span<const std::string> banks, const std::string& soundfont);

}  // namespace reprise
