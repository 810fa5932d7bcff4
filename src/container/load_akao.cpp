#include <algorithm>

#include "akao/detect.h"
#include "akao/selection.h"
#include "akao/sequence.h"
#include "container/akao_banks.h"
#include "container/loader.h"

namespace reprise {
namespace {

/// The one to use, then any that the bytes and the container leave open.
Result<std::vector<const akao::Dialect*>> candidates(const AkaoSource& source, std::string_view wanted) {
  using Dialects = std::vector<const akao::Dialect*>;
  if (const akao::Dialect* dialect = akao::find_dialect(wanted)) return Dialects{dialect};
  if (!wanted.empty()) return fail("is an AKAO song, but {} is a Nintendo 64 dialect; leave out --dialect", wanted);
  if (source.dialect != nullptr && akao::read_header(*source.dialect, source.bytes)) return Dialects{source.dialect};
  Dialects possible = akao::possible_dialects(source.bytes);
  if (possible.empty()) return fail("{}", akao::why_no_song(source.bytes));
  const bool wide = std::ranges::any_of(source.sets, [](const auto& set) { return set->has_wide_records; });
  if (wide && possible.front()->late()) return Dialects{&akao::dialect_of(akao::DialectId::am)};
  return possible;
}

/// A disc has a set for every number, if only of sound effects. Those that the song cannot play from are left out.
void drop_unplayed(akao::SampleSets& sets, const akao::Song& song, int condition) {
  std::map<int, akao::InstrumentUse> unserved =
      selectable_instruments(song, akao::survey_song(song, akao::tuning_bank(), condition));
  for (auto set = sets.end(); set != sets.begin();) {
    const akao::SampleSet& likeliest = **--set;
    const bool serves = std::erase_if(unserved, [&](const auto& use) { return likeliest.covers(use.first); }) > 0;
    if (!serves && set + 1 != sets.end()) set = sets.erase(set);
  }
}

void warn_of_other_sets(const akao::SampleSets& sets, const akao::Song& song, Warnings& warnings) {
  const std::uint32_t named = song.header.named_set();
  const auto is_another = [&](const auto& set) { return set->id != 0 && set->id != named; };
  if (named == 0 || sets.empty() || !std::ranges::all_of(sets, is_another)) return;
  warnings.push_back(fmt::format("its sample set, {}, was not found, so it plays with {}; give --bank the right one",
                                 named, sets.back()->name));
}

bool plays_only_from(const akao::SampleSet& set, const akao::Song& song, int condition) {
  const auto is_in_set = [&](const auto& use) {
    return set.covers(use.first) && set.records[use.first - set.first].start != 0;
  };
  return std::ranges::all_of(akao::survey_song(song, akao::tuning_bank(), condition).instruments, is_in_set);
}

/// Over a bank that the user has named it goes only if the song was made for it, since it may be left from another.
void add_own_instr2(akao::SampleSets& sets, const akao::Song& song, const LoadSettings& settings, Warnings& warnings) {
  const Supplies& supplies = *settings.supplies;
  if (std::ranges::any_of(supplies.sets, &akao::SampleSet::is_choir)) return;
  const auto own = find_own_instr2(*settings.host->files, settings.path, warnings);
  const bool has_named_bank = !supplies.sets.empty() || !supplies.pool.empty();
  if (!own || (has_named_bank && !plays_only_from(*own, song, settings.game.condition))) return;
  std::erase_if(sets, [](const auto& set) { return set->is_choir(); });
  sets.push_back(own);
}

akao::SampleSets gather_sets(const AkaoSource& source, const akao::Song& song, const LoadSettings& settings,
                             Warnings& warnings) {
  const Supplies& supplies = *settings.supplies;
  akao::SampleSets nearby = supplies.pool;
  nearby.insert(nearby.end(), source.sets.begin(), source.sets.end());
  if (nearby.empty() && supplies.sets.empty())
    nearby = find_sets_beside(*settings.host->files, settings.path, song, warnings);
  akao::SampleSets sets = akao::choose_sets(song, nearby);
  if (sets.size() > 1 && !sets.front()->is_instr_pair) drop_unplayed(sets, song, settings.game.condition);
  if (supplies.sets.empty()) warn_of_other_sets(sets, song, warnings);
  sets.insert(sets.end(), supplies.sets.begin(), supplies.sets.end());
  if (song.dialect->has_instr_pairs() && source.sets.empty()) add_own_instr2(sets, song, settings, warnings);
  return sets;
}

std::string remedy_for(const akao::Song& song) {
  if (song.dialect->has_instr_pairs()) return "give --bank the game's SOUND/INSTR.ALL, or its disc";
  const std::string set =
      song.header.named_set() == 0 ? "its sample set" : fmt::format("sample set {}", song.header.named_set());
  return fmt::format("give --bank {}, a PSF that holds it, or the game's disc", set);
}

}  // namespace

Result<LoadedSong> load_akao(const AkaoSource& source, const LoadSettings& settings) {
  TRY(const auto dialects, candidates(source, settings.dialect));
  Result<akao::Song> song = akao::read_song(*dialects.front(), source.bytes);
  if (!song) return fail("{}; try it without --dialect", song.error().message);
  LoadedSong loaded{.remedy = remedy_for(*song)};
  const akao::SampleSets sets = gather_sets(source, *song, settings, loaded.warnings);
  for (const auto& set : sets) loaded.banks.push_back(set->name);
  // Only FF7 keeps its instruments in an INSTR pair.
  const bool settled = song->dialect->has_instr_pairs() && !sets.empty() && sets.front()->is_instr_pair;
  for (std::size_t i = 1; i < dialects.size() && !settled; ++i) loaded.other_dialects.emplace_back(dialects[i]->name);
  loaded.sequence =
      std::make_shared<akao::Sequence>(*std::move(song), sets, settings.supplies->substitutes, settings.game);
  return loaded;
}

}  // namespace reprise
