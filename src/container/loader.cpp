#include "container/loader.h"

#include "base/strings.h"

namespace reprise {
namespace {

void warn_of_substitutes(LoadedSong& song, const SoundSource& source) {
  constexpr std::size_t most_named = 24;
  std::vector<std::string> missing;
  const std::vector<InstrumentInfo> instruments = song.sequence->instruments();
  for (const InstrumentInfo& instrument : instruments) {
    if (!instrument.substitute.empty()) missing.push_back(instrument.name);
  }
  if (missing.empty()) return;
  const bool all = missing.size() == instruments.size();
  if (const std::size_t count = missing.size(); count > most_named) {
    missing.resize(most_named);
    missing.push_back(fmt::format("and {} more", count - most_named));
  }
  song.warnings.push_back(fmt::format("{} played by substitutes from {} ({}); for the real ones, {}",
                                      all ? "all instruments are" : "some instruments are", source.name(),
                                      join(missing), song.remedy));
}

}  // namespace

Result<LoadedSong> load_song(const FoundSong& song, const LoadSettings& settings) {
  const auto* akao = std::get_if<AkaoSource>(&song.source);
  TRY(LoadedSong loaded,
      akao != nullptr ? load_akao(*akao, settings) : load_audioseq(std::get<AudioseqSource>(song.source), settings));
  loaded.warnings.insert(loaded.warnings.begin(), song.warnings.begin(), song.warnings.end());
  warn_of_substitutes(loaded, loaded.substitutes ? *loaded.substitutes : *settings.supplies->substitutes);
  return loaded;
}

}  // namespace reprise
