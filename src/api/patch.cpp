#include "reprise/patch.hpp"

#include "api/state.h"
#include "audioseq/detect.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "container/psf/patch_psf.h"
#include "container/rom/bps.h"
#include "container/rom/patch_rom.h"
#include "reprise/compile.hpp"

namespace reprise {
namespace {

using detail::Access;
using SessionState = std::remove_cvref_t<decltype(Access::of(std::declval<Session>()))>;

Session session_with(SessionState state) { return Access::session(std::make_shared<SessionState>(std::move(state))); }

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

/// Opens what is to go into one image.
class SongOpener {
 public:
  struct Opened {
    const FoundSong* old;
    std::string name;
    Song song;
    std::optional<int> font;  // that a MIDI file was compiled for
  };

  SongOpener(const Session& session, const Contents& image, PatchLog& log)
      : session_(&session), image_(&image), log_(&log) {}

  Result<std::vector<Opened>> open_all(const std::string& image_path, std::span<const Replacement> replacements) {
    std::vector<Opened> all;
    for (const Replacement& replacement : replacements) {
      TRY(const FoundSong* old, within(image_path, find_song(image_->songs, replacement.song)));
      if (std::ranges::count(all, old, &Opened::old) > 0)
        return fail("{}: song \"{}\" is named twice; give each --song once", image_path, replacement.song);
      TRY(Opened opened, open(*old, image_path, replacement.path));
      for (const std::string& warning : found_of(opened.song).warnings) warn(opened.name, warning);
      all.push_back(std::move(opened));
    }
    return all;
  }

 private:
  const SessionState& state() const { return Access::of(*session_); }
  void warn(const std::string& name, const std::string& warning) { log_->warnings.push_back(name + ": " + warning); }

  Result<Opened> open(const FoundSong& old, const std::string& image_path, const std::string& path) {
    const LoadSettings settings{&state().host, &state().supplies, image_path, state().options.dialect};
    TRY(const LoadedSong target, within(image_path, load_song(old, settings)));
    const std::string dialect(target.sequence->dialect());
    TRY(const Bytes bytes, read_file(*state().host.files, path));
    if (is_midi(bytes)) return compile_midi(old, *target.sequence, path, bytes);
    TRY(const Album album, session_->open(path));
    if (const std::size_t count = album.entries().size(); count > 1) {
      if (extension_of(path) != ".mmrs")
        return fail("{}: holds {} songs; take one out with `reprise extract --song`", path, count);
      warn(path, fmt::format("has {} alternatives, of which the first is used", count));
    }
    TRY(const Song detected, album.song(0));
    if (!suits(detected, dialect)) {
      return fail("{}: is a song for {}, but {} needs {}; convert it with `reprise compile --to {}`", path,
                  detected.info().dialect, image_path, dialect, dialect);
    }
    SessionState settled = state();
    settled.options.dialect = dialect;
    TRY(const Song song,
        session_with(std::move(settled)).open(path).and_then([](const Album& one) { return one.song(0); }));
    return Opened{&old, path, song};
  }

  /// Its instruments are chosen among the image's, unless a SoundFont is given to build its own from.
  Result<Opened> compile_midi(const FoundSong& old, const Sequence& target, const std::string& path, ByteView midi) {
    const std::string dialect(target.dialect());
    SessionState with_image = state();
    with_image.supplies.pool = image_->sets;
    if (image_->library) with_image.supplies.libraries.insert(with_image.supplies.libraries.begin(), image_->library);
    CompileOptions options{.dialect = dialect, .font = state().options.font, .soundfont = state().options.soundfont};
    if (image_->library && image_->library->dialect->has_effects()) {
      const char* package = dialect == "mm" ? ".mmrs" : ".ootrs";  // the one way to hold a font of its own
      options.file_name = stem_of(path) + (options.soundfont.empty() ? ".seq" : package);
    }
    options.fanfare = image_->library && !target.survey().loop_start;  // the game waits for those to end
    if (image_->library && !log_->force) options.max_size = rom::heap_room(*image_->library->dialect);
    TRY(const Compiled compiled, compile(session_with(std::move(with_image)), path, midi, options));
    const auto losses = std::ranges::count(compiled.reports, CompileReport::Kind::loss, &CompileReport::kind);
    log_->notes.push_back(fmt::format("compiled {}: {} of {} notes play", path, compiled.notes_played, compiled.notes));
    if (losses > 0) warn(path, fmt::format("{} things are not heard as written; `reprise compile` lists them", losses));

    SessionState of_result{state().host, {.dialect = dialect}, {.substitutes = state().supplies.substitutes}};
    of_result.host.files = std::make_shared<FileTable>(compiled.files);
    TRY(const Album album, session_with(std::move(of_result)).open(compiled.files.front().name));
    TRY(const Song song, album.song(0));
    if (compiled.has_own_bank && image_->library && !image_->library->dialect->has_effects())
      return fail("{}: only Zelda ROMs can take a song's own samples; leave out --soundfont", path);
    return Opened{&old, path, song, compiled.font};
  }

  const Session* session_;
  const Contents* image_;
  PatchLog* log_;
};

Result<rom::NewSong> song_for_rom(const SongOpener::Opened& opened, const SessionState& session) {
  const auto& source = std::get<AudioseqSource>(found_of(opened.song).source);
  rom::NewSong song{opened.old->number.value_or(0), opened.name, source.bytes, opened.font};
  const PackageFont* own = session.supplies.own_font.get();
  if (own == nullptr && source.package && source.package->own_font && !session.options.font)
    own = &*source.package->own_font;
  if (own == nullptr) {
    if (!source.fonts.empty()) song.font = source.fonts.back();
    if (session.options.font) song.font = session.options.font;
    return song;
  }
  TRY(audioseq::Font font, within(opened.name + ": its .zbank", read_package_font(*own, nullptr)));
  std::erase_if(font.samples, [](const audioseq::FontSample& sample) { return !sample.is_known(); });
  song.own_font = {own->bytes, own->header, std::move(font.samples)};
  return song;
}

void warn_of_findings(const std::string& name, const Sequence& sequence, PatchLog& log) {
  for (const Finding& finding : sequence.survey().findings) log.warnings.push_back(name + ": " + describe(finding));
}

/// Runs the song with the fonts that it will have in the ROM, which may lack what it plays.
Result<> try_in_rom(const rom::NewSong& song, const SongOpener::Opened& opened, const SessionState& session,
                    PatchLog& log) {
  AudioseqSource source = std::get<AudioseqSource>(opened.old->source);
  source.bytes = song.sequence;
  if (song.font) source.fonts = {*song.font};
  if (song.own_font) source.package = std::get<AudioseqSource>(found_of(opened.song).source).package;
  const Supplies supplies{.own_font = session.supplies.own_font,
                          .substitutes = session.supplies.substitutes,
                          .substitutes_were_chosen = true};
  TRY(const LoadedSong loaded, within(song.name, load_song({source}, {&session.host, &supplies, song.name})));
  warn_of_findings(song.name, *loaded.sequence, log);
  return {};
}

Result<Bytes> patch_rom_file(const Session& session, const Input& input, const Bytes& file, const PatchOptions& options,
                             PatchLog& log) {
  TRY(const rom::Rom rom, within(input.path, rom::open_rom(input, file)));
  const Contents contents = rom::contents_of(rom, name_of(input.path));
  TRY(const auto all, SongOpener(session, contents, log).open_all(input.path, options.songs));
  std::vector<rom::NewSong> songs;
  for (const SongOpener::Opened& opened : all) {
    TRY(songs.emplace_back(), song_for_rom(opened, Access::of(session)));
    TRY_TO(try_in_rom(songs.back(), opened, Access::of(session), log));
  }
  TRY(Bytes patched, within(input.path, rom::patch_rom(rom, songs, *input.host->codecs, log)));
  if (!options.bps) return patched;
  Bytes bps = rom::make_bps(file, patched);
  if (rom::apply_bps(file, bps).value_or(Bytes{}) != patched)
    return fail("{}: nothing was written, as the patch failed its check", input.path);
  return bps;
}

Result<Bytes> patch_psf_file(const Session& session, const Input& input, const PatchOptions& options, PatchLog& log) {
  if (options.bps) return fail("{}: a BPS patch is for ROMs; write a .psf", input.path);
  TRY(const Bytes file, within(input.path, read_all(*input.file)));
  TRY(const Contents contents, within(input.path, read_psf(input, file)));
  if (contents.songs.empty()) return fail("{}: {}", input.path, contents.why_empty);
  TRY(const auto all, SongOpener(session, contents, log).open_all(input.path, options.songs));
  std::vector<NewPsfSong> songs;
  for (const SongOpener::Opened& opened : all) {
    const auto sequence = std::static_pointer_cast<const akao::Sequence>(Access::of(opened.song).sequence);
    warn_of_findings(opened.name, *sequence, log);
    songs.push_back({opened.old, opened.name, sequence, opened.song.info().tags});
  }
  return within(input.path, patch_psf(input, file, songs, log));
}

Result<Bytes> patch_any(const Session& session, const std::string& image, const PatchOptions& options, PatchLog& log) {
  if (options.songs.empty()) return fail("{}: no song was given to put into it", image);
  TRY(Input input, open_input(Access::of(session).host, image));
  input.dialect = Access::of(session).options.dialect;
  if (std::optional<Result<Bytes>> rom = rom::read_rom_file(input)) {
    TRY(const Bytes file, within(image, *std::move(rom)));
    return patch_rom_file(session, input, file, options, log);
  }
  const Bytes head = read_part(*input.file, 0, psf_signature.size() + 1);
  if (starts_with(head, psf_signature) && head.back() == playstation_psf)
    return patch_psf_file(session, input, options, log);
  return fail("{}: is neither a Nintendo 64 ROM nor a PSF, and only those can be patched", image);
}

}  // namespace

Result<Patched> patch(const Session& session, const std::string& image, const PatchOptions& options) {
  PatchLog log{options.force};
  TRY(Bytes bytes, for_user(patch_any(session, image, options, log)));
  return Patched{std::move(bytes), for_user(std::move(log.notes)), for_user(std::move(log.warnings))};
}

}  // namespace reprise
