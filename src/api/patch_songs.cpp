#include "api/patch_songs.h"

#include "akao/sequence.h"
#include "audioseq/detect.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/audioseq_files.h"
#include "music/targets.h"
#include "reprise/compile.hpp"

namespace reprise {
namespace {

using detail::Access;
using SessionState = std::remove_cvref_t<decltype(Access::of(std::declval<Session>()))>;

Session session_with(SessionState state) { return Access::session(std::make_shared<SessionState>(std::move(state))); }

Result<Song> open_first_song(SessionState state, const std::string& path) {
  TRY(const Album album, session_with(std::move(state)).open(path));
  return album.song(0);
}

/// By number, by whole title, or by a part that only one title has.
Result<const FoundSong*> find_song(const std::vector<FoundSong>& songs, const std::string& wanted) {
  if (wanted.empty() && songs.size() == 1) return songs.data();
  if (wanted.empty())
    return fail("holds {} songs; say which to replace with --song (`reprise info` lists them)", songs.size());
  const std::optional<std::int64_t> number = parse_integer(wanted);
  std::vector<const FoundSong*> partial;
  for (const FoundSong& song : songs) {
    if (number ? *number == song.number.value_or(&song - songs.data() + 1) : same_letters(song.tags.title, wanted))
      return &song;
    if (!number && contains(lower(song.tags.title), lower(wanted))) partial.push_back(&song);
  }
  if (partial.size() == 1) return partial.front();
  if (!partial.empty()) return fail("{} titles have \"{}\" in them; give --song a number", partial.size(), wanted);
  return fail("has no song numbered or titled \"{}\"{}; `reprise info` lists them", wanted,
              number == 0 ? " (sequence 0 plays the sound effects, and must stay)" : "");
}

/// A bare Nintendo 64 sequence names no dialect, and suits any in which it makes as much sense as in another.
bool suits(const Song& song, const std::string& dialect) {
  const SongInfo& info = song.info();
  if (info.dialect == dialect || (info.dialect == "sm64" && dialect == "sm64-jp")) return true;
  const auto* source = std::get_if<AudioseqSource>(&found_of(song).source);
  const audioseq::Dialect* wanted = audioseq::find_dialect(dialect);
  if (source == nullptr || wanted == nullptr) return std::ranges::count(info.other_dialects, dialect) > 0;
  return source->dialect == nullptr &&
         std::ranges::count(audioseq::possible_dialects(source->bytes, wanted), wanted) > 0;
}

/// The .ctl that has the song's name, as `compile` writes it. Null if there is none.
Result<std::shared_ptr<const audioseq::Library>> bank_beside(const FileSystem& files, const std::string& path) {
  const std::optional<std::string> ctl = find_file(files, folder_of(path), stem_of(path) + ".ctl");
  if (!ctl) return nullptr;
  return read_ctl_pair(files, *ctl);
}

/// The song that is to be replaced.
struct OldSong {
  const FoundSong* found;
  std::shared_ptr<const Sequence> sequence;
  std::optional<rom::Slot> slot;

  std::string dialect() const { return std::string(sequence->dialect()); }
  /// Those that a rip loads for it, and over them any that the user has named.
  akao::SampleSets sample_sets() const {
    return slot ? akao::SampleSets() : static_cast<const akao::Sequence&>(*sequence).sets();
  }
};

class SongOpener {
 public:
  SongOpener(const Session& session, const PatchedImage& image, PatchLog& log)
      : session_(&session), image_(&image), log_(&log) {}

  Result<OpenedSong> open(const FoundSong& replaced, const std::string& path) {
    const LoadSettings settings{&state().host, &state().supplies, image_->path, state().options.dialect};
    TRY(const LoadedSong loaded, within(image_->path, load_song(replaced, settings)));
    OldSong old{&replaced, loaded.sequence};
    if (image_->directory != nullptr)
      old.slot = rom::slot_of(*image_->directory, *replaced.number, old.sequence->survey().loop_start.has_value());
    TRY(const Bytes bytes, read_file(*state().host.files, path));
    TRY(OpenedSong opened, is_midi(bytes) ? open_midi(old, path, bytes) : open_sequence(old, path));
    for (const std::string& warning : found_of(opened.song).warnings) warn(path, warning);
    return opened;
  }

 private:
  const SessionState& state() const { return Access::of(*session_); }
  void warn(const std::string& name, const std::string& warning) { log_->warnings.push_back(name + ": " + warning); }
  bool is_mario() const { return image_->directory != nullptr && !image_->directory->dialect->has_effects(); }

  /// One that the user has named, or else the one beside the song.
  Result<std::shared_ptr<const audioseq::Library>> mario_bank_for(const std::string& path) const {
    for (const auto& library : state().supplies.libraries) {
      if (library->dialect->game == audioseq::Game::sm64 && library->sequences.empty()) return library;
    }
    return bank_beside(*state().host.files, path);
  }

  Result<OpenedSong> open_sequence(const OldSong& old, const std::string& path) {
    TRY(const Album album, session_->open(path));
    if (const std::size_t count = album.entries().size(); count > 1) {
      if (extension_of(path) != ".mmrs")
        return fail("{}: holds {} songs; take one out with `reprise extract --song`", path, count);
      warn(path, fmt::format("has {} alternatives, of which the first is used", count));
    }
    SessionState settled = state();
    if (is_mario()) settled.options.font.reset();  // it may be the ROM's, which a bank beside the song lacks
    TRY(const Song detected, open_first_song(settled, path));
    if (!suits(detected, old.dialect())) {
      return fail("{0}: is a song for {1}, but {2} needs {3}; convert it with `reprise compile --to {3}`", path,
                  detected.info().dialect, image_->path, old.dialect());
    }
    settled.options.dialect = old.dialect();
    TRY(const Song song, open_first_song(std::move(settled), path));
    OpenedSong opened{old.found, old.slot, path, song};
    if (is_mario()) {
      TRY(opened.own_bank, mario_bank_for(path));
    }
    return opened;
  }

  /// A session whose banks are the image's: a ROM's fonts, or the sample sets that a rip loads for the old song.
  Session session_for(const OldSong& old) const {
    SessionState with_image = state();
    Supplies& supplies = with_image.supplies;
    if (const auto& library = image_->contents->library) supplies.libraries.insert(supplies.libraries.begin(), library);
    supplies.sets = old.sample_sets();
    return session_with(std::move(with_image));
  }

  CompileOptions options_for(const OldSong& old, const std::string& path) const {
    const OpenOptions& given = state().options;
    CompileOptions options{.dialect = old.dialect(), .font = given.font, .soundfont = given.soundfont};
    if (!old.slot) return options;
    options.target = old.slot->target->name;
    options.no_loop = !old.sequence->survey().loop_start;  // the game waits for such a song to end
    options.fanfare = old.slot->target->is_fanfare && options.no_loop;
    // A ROM keeps a song's font as a package does, so the compiler may choose one or build one.
    if (!is_mario() && !given.font) options.file_name = stem_of(path) + (old.dialect() == "mm" ? ".mmrs" : ".ootrs");
    return options;
  }

  /// The sizes to shrink it to, of which the first that it can reach is taken. A fanfare may go to the music's pool.
  std::vector<std::optional<std::size_t>> sizes_for(const OldSong& old) const {
    if (log_->force) return {std::nullopt};
    if (!old.slot) {
      const int most = target_for({.dialect = old.sequence->dialect()}).bytes.most;
      return {most > 0 ? std::optional<std::size_t>(most) : std::nullopt};
    }
    if (old.slot->own_room() >= old.slot->music_room()) return {old.slot->own_room()};
    return {old.slot->own_room(), old.slot->music_room()};
  }

  Result<Compiled> compile_for(const OldSong& old, const std::string& path, ByteView midi) const {
    const Session session = session_for(old);
    CompileOptions options = options_for(old, path);
    Result<Compiled> compiled;
    for (const std::optional<std::size_t> size : sizes_for(old)) {
      options.max_size = size;
      compiled = compile(session, path, midi, options);
      if (compiled) break;
    }
    return compiled;
  }

  Result<OpenedSong> open_midi(const OldSong& old, const std::string& path, ByteView midi) {
    TRY(const Compiled compiled, compile_for(old, path, midi));
    const GameTarget& target = old.slot ? *old.slot->target : target_for({.dialect = old.sequence->dialect()});
    const std::string font = compiled.font ? fmt::format(", with font 0x{:02X}", *compiled.font) : "";
    log_->notes.push_back(fmt::format("compiled {} as {}{}: {} of {} notes play", path, target.title, font,
                                      compiled.notes_played, compiled.notes));
    const auto losses = std::ranges::count(compiled.reports, CompileReport::Kind::loss, &CompileReport::kind);
    if (losses > 0) warn(path, fmt::format("{} things are not heard as written; `reprise compile` lists them", losses));

    SessionState of_result{state().host, {.dialect = old.dialect()}, {.substitutes = state().supplies.substitutes}};
    const auto files = std::make_shared<FileTable>(compiled.files);
    of_result.host.files = files;
    if (!compiled.has_own_bank) of_result.supplies.sets = old.sample_sets();
    TRY(const Song song, open_first_song(std::move(of_result), compiled.files.front().name));
    OpenedSong opened{old.found, old.slot, path, song, compiled.font};
    if (is_mario()) {
      TRY(opened.own_bank, bank_beside(*files, compiled.files.front().name));
    }
    return opened;
  }

  const Session* session_;
  const PatchedImage* image_;
  PatchLog* log_;
};

}  // namespace

Result<std::vector<OpenedSong>> open_replacements(const Session& session, const PatchedImage& image,
                                                  std::span<const Replacement> replacements, PatchLog& log) {
  SongOpener opener(session, image, log);
  std::vector<OpenedSong> all;
  for (const Replacement& replacement : replacements) {
    TRY(const FoundSong* old, within(image.path, find_song(image.contents->songs, replacement.song)));
    if (std::ranges::count(all, old, &OpenedSong::old) > 0)
      return fail("{}: song \"{}\" is named twice; give each --song once", image.path, replacement.song);
    TRY(OpenedSong opened, opener.open(*old, replacement.path));
    all.push_back(std::move(opened));
  }
  return all;
}

}  // namespace reprise
