#include <algorithm>

#include "audioseq/catalog.h"
#include "audioseq/detect.h"
#include "audioseq/sequence.h"
#include "base/files.h"
#include "base/reader.h"
#include "container/audioseq_files.h"
#include "container/loader.h"
#include "container/rom/titles.h"

namespace reprise {
namespace {

using audioseq::Dialect;
using audioseq::Game;
using audioseq::Library;

/// Games with no container of their own can still be given another's bank.
bool serves(const Library& library, const Dialect& dialect) {
  return library.dialect->game == dialect.game || dialect.game == Game::other;
}

/// The number of a song that is one of the game's own. A ROM pads them.
std::optional<int> number_in(const Library& library, ByteView bytes) {
  constexpr std::size_t padding = 16;
  for (int number = 0; number < std::ssize(library.sequences); ++number) {
    const Bytes& other = library.sequences[number].bytes;
    const auto [shorter, longer] = std::minmax({other.size(), bytes.size()});
    const bool is_as_long = shorter > padding && longer - shorter < padding;
    if (is_as_long && std::ranges::equal(std::span(other).first(shorter), bytes.first(shorter))) return number;
  }
  return std::nullopt;
}

/// A song out of the game takes the preset of its level, unless another is asked for.
GameState state_for(const audioseq::Song& song, GameState state) {
  if (state.preset != 0 || state.exact_preset || !song.library) return state;
  if (const std::optional<int> number = number_in(*song.library, song.bytes))
    state.preset = audioseq::level_preset(song.dialect->game, *number);
  return state;
}

/// The one to use, then any that the bytes, the container and the banks leave open.
Result<std::vector<const Dialect*>> dialects_for(const AudioseqSource& source, const LoadSettings& settings) {
  using Dialects = std::vector<const Dialect*>;
  if (const Dialect* dialect = audioseq::find_dialect(settings.dialect)) return Dialects{dialect};
  if (!settings.dialect.empty())
    return fail("is a Nintendo 64 song, but {} is an AKAO dialect; leave out --dialect", settings.dialect);
  if (source.dialect != nullptr) return Dialects{source.dialect};
  Dialects possible = audioseq::possible_dialects(source.bytes, source.hint);
  if (possible.empty() && source.hint != nullptr) return Dialects{source.hint};
  if (possible.empty())
    return fail("starts no channel in any dialect, so it is damaged or no sequence; --dialect makes it play as it is");
  for (const auto& library : settings.supplies->libraries) {
    const auto is_its = [&](const Dialect* dialect) { return dialect->game == library->dialect->game; };
    if (std::ranges::any_of(possible, is_its)) return Dialects{library->dialect};
  }
  return possible;
}

class SongLoader {
 public:
  SongLoader(const AudioseqSource& source, const LoadSettings& settings, const Dialect& dialect, LoadedSong& loaded)
      : source_(&source), settings_(&settings), loaded_(&loaded), song_{&dialect, source.bytes} {}

  Result<audioseq::Song> load() && {
    find_library();
    if (const PackageFont* own = own_font()) {
      if (Result<> added = add_own_font(*own); added) return std::move(song_);
    }
    choose_fonts();
    for (const int number : song_.font_list) {
      if (number >= 0) loaded_->banks.push_back(describe_font(number));
      if (!song_.library || song_.font(number) != nullptr || number < 0) continue;
      if (settings_->font)
        return fail("{} has no font 0x{:02X}; its last is 0x{:02X}", song_.library->name, number, last_font());
    }
    if (song_.library) loaded_->banks.push_back(song_.library->name);
    return std::move(song_);
  }

 private:
  /// The user's over the container's; and fonts that the winner lacks come from the others.
  void find_library() {
    std::vector<std::shared_ptr<const Library>> libraries = settings_->supplies->libraries;
    if (source_->library) libraries.push_back(source_->library);
    if (libraries.empty() && song_.dialect->game == Game::sm64 && settings_->font) libraries = libraries_beside();
    for (const auto& library : libraries) {
      if (!serves(*library, *song_.dialect)) continue;
      if (!song_.library || (song_.library->sequences.empty() && !library->sequences.empty())) song_.library = library;
      song_.fonts.insert(library->fonts.begin(), library->fonts.end());
    }
    if (!song_.library && !libraries.empty()) {
      loaded_->warnings.push_back(fmt::format("{} is from {}, so it cannot serve this song of {}",
                                              libraries.front()->name, libraries.front()->dialect->games,
                                              song_.dialect->games));
    }
  }

  std::vector<std::shared_ptr<const Library>> libraries_beside() const {
    const FileSystem& files = *settings_->host->files;
    const std::string folder = folder_of(settings_->path);
    const auto entries = files.list(folder);
    for (std::size_t i = 0; entries && i < entries->size(); ++i) {
      if (extension_of((*entries)[i].name) != ".ctl") continue;
      if (auto library = read_ctl_pair(files, join_path(folder, (*entries)[i].name))) return {*std::move(library)};
    }
    return {};
  }

  const PackageFont* own_font() const {
    if (song_.dialect->font_format == audioseq::FontFormat::ctl) return nullptr;
    if (settings_->supplies->own_font) return settings_->supplies->own_font.get();
    const bool has_one = source_->package && source_->package->own_font;
    return has_one && !settings_->font ? &*source_->package->own_font : nullptr;
  }

  /// Games whose fonts have no word for effects take Zelda's too. There that word is 0 unless the font has effects.
  bool lacks_effect_word(const PackageFont& own) const {
    constexpr std::size_t second_word = 4;
    return song_.dialect->font_format == audioseq::FontFormat::table_without_effects && own.header.effects == 0 &&
           BigReader(own.bytes, second_word).u32() != 0;
  }

  Result<> add_own_font(PackageFont own) {
    own.header.has_effect_word = !lacks_effect_word(own);
    Result<audioseq::Font> font = read_package_font(own, song_.library.get());
    if (!font) {
      loaded_->warnings.push_back(fmt::format("its .zbank {}, so it is not used", font.error().message));
      return Failure(font.error());
    }
    song_.fonts[audioseq::own_font] = std::make_shared<const audioseq::Font>(*std::move(font));
    song_.font_list = {audioseq::own_font};
    if (!source_->fonts.empty()) song_.own_font_model = source_->fonts.back();
    loaded_->banks.emplace_back("font of its own");
    if (song_.library) loaded_->banks.push_back(song_.library->name);
    return {};
  }

  void choose_fonts() {
    std::vector<int> fonts = settings_->font ? std::vector{*settings_->font} : source_->fonts;
    if (fonts.empty() && song_.library) {
      if (const std::optional<int> number = number_in(*song_.library, song_.bytes))
        fonts = song_.library->sequences[*number].fonts;
    }
    if (fonts.empty() && !song_.fonts.empty()) {
      const int usual = audioseq::usual_font(song_.dialect->game);
      fonts = {song_.fonts.contains(usual) ? usual : song_.fonts.begin()->first};
      if (song_.fonts.size() > 1)
        loaded_->warnings.push_back(
            fmt::format("nothing says which font the song is for, so 0x{:02X} is assumed; give --font", fonts[0]));
    }
    if (!fonts.empty()) song_.font_list = std::move(fonts);
  }

  /// A loose bank may be a hack's, whose fonts serve other ends.
  std::string describe_font(int number) const {
    const bool is_games = !song_.library || !song_.library->sequences.empty();
    const std::string_view purpose = is_games ? rom::font_purpose(song_.dialect->game, number) : "";
    return fmt::format("font 0x{:02X}{}", number, purpose.empty() ? "" : fmt::format(" ({})", purpose));
  }

  int last_font() const { return song_.fonts.empty() ? 0 : song_.fonts.rbegin()->first; }

  const AudioseqSource* source_;
  const LoadSettings* settings_;
  LoadedSong* loaded_;
  audioseq::Song song_;
};

std::string remedy_for(const audioseq::Song& song) {
  const std::string_view source =
      song.dialect->game == Game::sm64 ? "the game's ROM, a USF or a .ctl" : "the game's ROM";
  return fmt::format("give --bank {}{}", source, song.font_list.back() == audioseq::unnamed_font ? ", and --font" : "");
}

bool is_complete(const audioseq::Song& song) {
  return std::ranges::all_of(song.font_list, [&](int number) {
    return song.font(number) != nullptr &&
           std::ranges::all_of(song.font(number)->samples, &audioseq::FontSample::is_known);
  });
}

}  // namespace

Result<LoadedSong> load_audioseq(const AudioseqSource& source, const LoadSettings& settings) {
  if (source.bytes.empty()) return fail("its sequence is empty");
  if (source.bytes.size() > limits::sequence_bytes)
    return fail("has {} bytes, but a sequence can address only {}", source.bytes.size(), limits::sequence_bytes);
  TRY(const auto dialects, dialects_for(source, settings));
  const Dialect& dialect = *dialects.front();
  if (const auto count = std::ssize(audioseq::presets_of(dialect));
      settings.game.preset < 0 || settings.game.preset >= count)
    return fail("{} has no preset {}; choose one from 0 to {}", dialect.name, settings.game.preset, count - 1);
  LoadedSong loaded;
  for (std::size_t i = 1; i < dialects.size(); ++i) loaded.other_dialects.emplace_back(dialects[i]->name);
  TRY(audioseq::Song song, SongLoader(source, settings, dialect, loaded).load());
  loaded.remedy = remedy_for(song);
  loaded.substitutes =
      is_complete(song) ? settings.supplies->substitutes : general_midi_sounds(*settings.host, *settings.supplies);
  const GameState state = state_for(song, settings.game);
  loaded.sequence = std::make_shared<audioseq::Sequence>(std::move(song), loaded.substitutes, state);
  return loaded;
}

}  // namespace reprise
