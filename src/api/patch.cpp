#include "reprise/patch.hpp"

#include <functional>

#include "api/patch_songs.h"
#include "base/files.h"
#include "base/reader.h"
#include "container/psf/patch_psf.h"
#include "container/rom/bps.h"
#include "container/rom/patch_rom.h"

namespace reprise {
namespace {

using detail::Access;
using SessionState = std::remove_cvref_t<decltype(Access::of(std::declval<Session>()))>;

/// Of a song for Zelda: the font that the user has named, or else the one in its package.
const PackageFont* package_font_of(const OpenedSong& opened, const SessionState& session) {
  if (session.supplies.own_font) return session.supplies.own_font.get();
  const std::shared_ptr<const Package>& package = std::get<AudioseqSource>(found_of(opened.song).source).package;
  return package && package->own_font && !session.options.font ? &*package->own_font : nullptr;
}

Result<rom::NewFont> new_font_from(const PackageFont& own) {
  TRY(audioseq::Font font, within("its .zbank", read_package_font(own, nullptr)));
  std::erase_if(font.samples, std::not_fn(&audioseq::FontSample::is_known));
  return rom::NewFont{own.bytes, own.header, std::move(font.samples)};
}

bool same_font(const audioseq::Font& one, const audioseq::Font& other) {
  const auto data = [](const audioseq::FontSample& sample) { return as_text(sample.data.bytes); };
  return one.stored == other.stored && std::ranges::equal(one.samples, other.samples, {}, data, data);
}

/// Of a song for Super Mario 64: the number in its .ctl of the font that the user has named, or of the only one.
/// Nothing if that is just a copy of the ROM's.
std::optional<int> own_mario_font(const OpenedSong& opened, const SessionState& session) {
  if (!opened.own_bank) return std::nullopt;
  const audioseq::Fonts& fonts = opened.own_bank->fonts;
  const std::optional<int> wanted = session.options.font;
  if (wanted ? !fonts.contains(*wanted) : fonts.size() != 1) return std::nullopt;
  if (!wanted) return fonts.begin()->first;
  const audioseq::Fonts& in_rom = std::get<AudioseqSource>(opened.old->source).library->fonts;
  return in_rom.contains(*wanted) && same_font(*in_rom.at(*wanted), *fonts.at(*wanted)) ? std::nullopt : wanted;
}

Result<rom::NewFont> new_font_from(const audioseq::Library& bank, int number) {
  const audioseq::Font& font = *bank.fonts.at(number);
  if (!std::ranges::all_of(font.samples, &audioseq::FontSample::is_known))
    return fail("{}: its .tbl lacks samples of font {}; the two must come from the same build", bank.name, number);
  return rom::NewFont{font.stored, audioseq::read_font_header(font.stored_header), font.samples,
                      audioseq::FontLayout::sm64};
}

Result<rom::NewSong> song_for_rom(const OpenedSong& opened, const SessionState& session) {
  const auto& source = std::get<AudioseqSource>(found_of(opened.song).source);
  rom::NewSong song{*opened.slot, opened.name, source.bytes};
  if (const std::optional<int> number = own_mario_font(opened, session)) {
    TRY(song.own_font, new_font_from(*opened.own_bank, *number));
  } else if (const PackageFont* own = package_font_of(opened, session)) {
    if (!std::get<AudioseqSource>(opened.old->source).dialect->has_effects())
      return fail("a .zbank is a font for Zelda; Super Mario 64 takes a .ctl, as `reprise compile --soundfont` makes");
    TRY(song.own_font, new_font_from(*own));
  } else if (opened.font || session.options.font) {
    song.font = opened.font ? opened.font : session.options.font;
  } else if (!source.fonts.empty()) {
    song.font = source.fonts.back();
  }
  return song;
}

void warn_of_findings(const std::string& name, const Sequence& sequence, PatchLog& log) {
  for (const Finding& finding : sequence.survey().findings) log.warnings.push_back(name + ": " + describe(finding));
}

/// Runs the song with the fonts that it will have in the ROM, which may lack what it plays.
Result<> try_in_rom(const rom::NewSong& song, const OpenedSong& opened, const SessionState& session, PatchLog& log) {
  AudioseqSource source = std::get<AudioseqSource>(opened.old->source);
  source.bytes = song.sequence;
  if (song.font) source.fonts = {*song.font};
  if (song.own_font) source.package = std::get<AudioseqSource>(found_of(opened.song).source).package;
  Supplies supplies{.own_font = session.supplies.own_font,
                    .substitutes = session.supplies.substitutes,
                    .substitutes_were_chosen = true};
  if (const std::optional<int> number = own_mario_font(opened, session)) {
    supplies.libraries = {opened.own_bank};
    source.fonts = {*number};
  }
  TRY(const LoadedSong loaded, within(song.name, load_song({source}, {&session.host, &supplies, song.name})));
  warn_of_findings(song.name, *loaded.sequence, log);
  return {};
}

Result<Bytes> patch_rom_file(const Session& session, const Input& input, const Bytes& file, const PatchOptions& options,
                             PatchLog& log) {
  TRY(const rom::Rom rom, within(input.path, rom::open_rom(input, file)));
  TRY_TO(within(input.path, rom::check_patchable(rom.directory)));
  const Contents contents = rom::contents_of(rom, name_of(input.path));
  TRY(const auto all, open_replacements(session, {input.path, &contents, &rom.directory}, options.songs, log));
  std::vector<rom::NewSong> songs;
  for (const OpenedSong& opened : all) {
    TRY(songs.emplace_back(), within(opened.name, song_for_rom(opened, Access::of(session))));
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
  TRY(const auto all, open_replacements(session, {input.path, &contents}, options.songs, log));
  std::vector<NewPsfSong> songs;
  for (const OpenedSong& opened : all) {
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
