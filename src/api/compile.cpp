#include "reprise/compile.hpp"

#include <cmath>

#include "akao/compile/shrink.h"
#include "api/compile_target.h"
#include "api/family.h"
#include "api/hearing.h"
#include "api/packages.h"
#include "api/score.h"
#include "audioseq/compile/shrink.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "compile/pipeline.h"
#include "midi/import/file.h"
#include "midi/import/import.h"
#include "reprise/level.hpp"

namespace reprise {
namespace {

using compiler::Casting;
using compiler::Piece;
using compiler::Reports;

constexpr double quietest_lufs = -60;

bool reads_as_seq64(const CompileOptions& options) { return options.seq64 || options.fl_studio; }
bool is_direct(const CompileOptions& options) { return options.direct || reads_as_seq64(options); }
bool has_map(const CompileOptions& options) {
  return !options.instrument_map.name.empty() || !options.instrument_map.bytes.empty();
}

Result<> check(const CompileOptions& options) {
  if (!options.soundfont.empty() && (is_direct(options) || has_map(options) || options.font))
    return fail("--soundfont builds a bank for the song, so it does not go with --map, --font or --seq64");
  if (options.loop_bar && options.no_loop) return fail("--loop-bar and --no-loop contradict each other");
  if (options.loudness && options.keep_volume) return fail("a loudness cannot be set while the volume is kept");
  if (const double lufs = options.loudness.value_or(0); std::isnan(lufs) || lufs < quietest_lufs || lufs > 0)
    return fail("the loudness must be from {} to 0 LUFS", quietest_lufs);
  if (const double range = options.bend_range.value_or(0); std::isnan(range) || range < 0 || range > key_count)
    return fail("the bend range must be from 0 to {} semitones", key_count);
  return {};
}

Result<> settle_loop(Score& score, const CompileOptions& options, bool repeats_by_default) {
  if (options.loop_bar) {
    const std::optional<Tick> start = score.bars.start_of(*options.loop_bar);
    if (!start || *start >= score.end / pulses_per_tick)
      return fail("has no bar {} to loop to; its last is {}", *options.loop_bar,
                  score.bars.place_of((score.end - 1) / pulses_per_tick).bar);
    score.loop_start = *start * pulses_per_tick;
  }
  if (!score.loop_start && repeats_by_default) score.loop_start = 0;
  if (options.no_loop) score.loop_start.reset();
  return {};
}

Result<std::shared_ptr<const SoundSource>> sounds_for(const Session& owner, const std::string& path) {
  const auto& session = detail::Access::of(owner);
  return path.empty() ? session.supplies.substitutes : open_sounds(session.host, path);
}

/// How the instruments are found.
enum class Instruments : std::uint8_t { nearest, direct, own_bank };

Result<compiler::InstrumentMap> read_map(const CompileOptions& options, const CompileTarget& target) {
  if (!has_map(options)) return compiler::InstrumentMap();
  return within(options.instrument_map.name,
                read_instrument_map(options.instrument_map.bytes, target.backend().traits()));
}

/// Returns the font if the map that is printed must name it. A map that names none was made for the usual font.
Result<std::optional<int>> settle_font(const Score& score, Instruments how, const compiler::InstrumentMap& map,
                                       const CompileOptions& options, CompileTarget& target, Reports& reports) {
  if (map.font && options.font && map.font != options.font) {
    reports.add(Reports::warning, "other-font",
                fmt::format("the map was made for font 0x{:02X}, so its slots may be other instruments in 0x{:02X}",
                            *map.font, *options.font));
  }
  if (options.font) return std::nullopt;
  std::optional<int> font = map.font;
  if (target.is_font_open() && how == Instruments::nearest && !has_map(options))
    font = target.best_font_for(compiler::demands_of(score));
  if (font) TRY_TO(target.use_font(*font));
  return font;
}

void warn_of_guesses(std::span<const compiler::Offer> offers, const CompileTarget& target, Reports& reports) {
  if (offers.empty()) {
    reports.add(Reports::warning, "unknown-bank",
                "nothing is known of the instruments, so programs are taken for their numbers; " + target.remedy());
  } else if (!offers.front().sound) {
    reports.add(Reports::warning, "judged-by-sound",
                "the bank names no instruments, so they are chosen by measuring its samples; listen, and correct them "
                "with --map");
  }
}

/// Nothing if the levels are to stay as they are.
std::optional<double> loudness_for(Instruments how, const CompileOptions& options, const GameTarget& game) {
  constexpr double unmeasured_game_lufs = -20;
  if (options.loudness) return options.loudness;
  if (options.keep_volume || how == Instruments::direct) return std::nullopt;
  return game.loudness.value_or(unmeasured_game_lufs);
}

Result<Compiled> compile_score(Piece piece, Instruments how, const Session& session, CompileTarget& target,
                               const CompileOptions& options, Reports reports) {
  TRY_TO(compiler::check_limits(piece.score));
  TRY(const compiler::InstrumentMap map, read_map(options, target));
  TRY(const std::optional<int> chosen_font, settle_font(piece.score, how, map, options, target, reports));
  piece.is_direct = how == Instruments::direct;
  std::vector<compiler::Offer> offers;
  Casting casting;
  if (how == Instruments::own_bank) {
    TRY(const auto sounds, sounds_for(session, options.soundfont));
    TRY(casting, cast_with_own_bank(piece.score, target.backend(), *sounds, target.delivery().stem(), reports));
  } else {
    offers = target.backend().offers();
    if (!piece.is_direct) warn_of_guesses(offers, target, reports);
    casting = cast_from_offers(piece.score, target.backend(), offers, piece.is_direct, map, reports);
  }
  const auto make = [&](double gain) -> Result<Compiled> {
    piece.gain = static_cast<float>(gain);
    TRY(Compiled made, compile_piece(piece, casting, target.backend(), {options.max_size, options.exact}, reports));
    TRY_TO(target.delivery().deliver(made, piece.score.tags.title, casting.bank_files));
    return made;
  };
  const std::optional<double> lufs = loudness_for(how, options, target.game());
  TRY(Compiled compiled, lufs ? make_at_loudness(make, session, lower(options.dialect), *lufs) : make(1));
  compiled.instruments = std::move(casting.choices);
  for (InstrumentChoice& choice : compiled.instruments) choice.target_name = printable(choice.target_name);
  compiled.instrument_map = compiler::write_instrument_map(compiled.instruments, chosen_font);
  for (const compiler::Offer& offer : offers)
    compiled.targets.push_back({spelling_of(offer.target, target.backend().traits()), offer.name});
  return compiled;
}

Result<Compiled> compile_midi(const Session& session, const std::string& name, ByteView bytes,
                              const CompileOptions& options) {
  TRY_TO(check(options));
  TRY(CompileTarget target, CompileTarget::create(session, options, stem_of(name)));
  const bool seq64 = reads_as_seq64(options);
  TRY(midi::Import import, midi::import_file(bytes, {options.bend_range, !is_direct(options), seq64, options.fl_studio,
                                                     !options.no_loop && !options.loop_bar}));
  import.score.tags.title = printable(stem_of(name));
  TRY_TO(settle_loop(import.score, options, !target.delivery().is_fanfare()));
  Reports reports(import.score.bars);
  for (const std::string& warning : import.warnings) reports.add(Reports::warning, "damaged-midi", warning);
  for (const Finding& repair : import.repairs) {
    const auto part = std::ranges::find(import.score.parts, *repair.track, &Part::track);
    reports.add(Reports::repair, repair.code, repair.message, part->name, repair.tick);
  }
  const Instruments how = !options.soundfont.empty() ? Instruments::own_bank
                          : is_direct(options)       ? Instruments::direct
                                                     : Instruments::nearest;
  return compile_score({std::move(import.score), false, seq64, std::move(import.controllers), import.master_volume},
                       how, session, target, options, reports);
}

/// Nothing for an AKAO song.
Belongings belongings_of(const Song& song) {
  const auto& state = detail::Access::of(song);
  const auto* source = std::get_if<AudioseqSource>(&state.found().source);
  if (source == nullptr) return {};
  const int font = static_cast<const audioseq::Sequence&>(*state.sequence).song().font_list.back();
  Belongings belongings{font >= 0 ? std::optional(font) : std::nullopt, source->package};
  if (source->package && font == audioseq::own_font) belongings.font = source->package->font;
  return belongings;
}

/// Within its own dialect a song keeps every instruction, or if that saves nothing, every byte.
Compiled shrink(const Song& song, const CompileTarget& target, const CompileOptions& options) {
  const Sequence& sequence = *detail::Access::of(song).sequence;
  const Result<Bytes> bytes = with_family(sequence, [](const auto& own) { return refactor(own.song(), own.survey()); });
  const bool is_smaller = bytes && bytes->size() < sequence.bytes().size();
  Compiled compiled{.sequence = is_smaller ? *bytes : to_bytes(sequence.bytes())};
  if (options.id) compiled.sequence = akao::with_id(compiled.sequence, *options.id);  // only AKAO targets take one
  if (!is_smaller) {
    compiled.reports.push_back({Reports::warning, "unchanged",
                                fmt::format("it {}, so it is kept as it is",
                                            bytes ? "cannot be made smaller without loss" : bytes.error().message)});
  }
  for (const Part& part : score_of(song, {.samples = false}).parts)
    compiled.notes += static_cast<int>(part.notes.size());
  compiled.notes_played = compiled.notes;
  hold_to_budget(compiled, target.backend().traits(), {options.max_size, options.exact});
  return compiled;
}

/// The song shrunk, with no other change than to its master volume, and that only if a loudness is asked for.
Result<Compiled> keep(const Song& song, const Session& session, const CompileTarget& target,
                      const CompileOptions& options) {
  const auto deliver = [&](const Song& version) -> Result<Compiled> {
    Compiled compiled = shrink(version, target, options);
    TRY_TO(target.delivery().deliver(compiled, song.info().tags.title, {}));
    return compiled;
  };
  if (!options.loudness) return deliver(song);
  const auto make = [&](double gain) {
    return scale_master_volume(song, gain).and_then([&](const Leveled& leveled) { return deliver(leveled.song); });
  };
  return make_at_loudness(make, session, song.info().dialect, *options.loudness);
}

/// The Nintendo 64's reverb is an echo that returns all it is sent at once, where the PlayStation's spreads it out.
void soften_reverb(Score& score) {
  constexpr float share = 0.5F;
  for (Part& part : score.parts) {
    part.send.initial *= share;
    for (Curve::Point& point : part.send.points) point.value *= share;
  }
}

Result<Compiled> compile_song(const Song& song, const CompileOptions& options) {
  const auto& state = detail::Access::of(song);
  const Session session = detail::Access::session(state.album->session);
  const bool stays = song.info().dialect == lower(options.dialect);
  TRY_TO(check(options));
  if (reads_as_seq64(options) || options.bend_range)
    return fail("is no MIDI file, so --seq64 and --bend-range do not apply");
  Belongings belongings = stays ? belongings_of(song) : Belongings();
  belongings.origin = package_of(song);
  TRY(CompileTarget target, CompileTarget::create(session, options, state.entry().name, belongings));
  const bool changes_instruments = has_map(options) || !options.soundfont.empty() ||
                                   (options.font && !options.direct && options.font != belongings_of(song).font);
  if (stays && !changes_instruments && !options.loop_bar && !options.no_loop) {
    TRY(Compiled compiled, keep(song, session, target, options));
    if (compiled.sequence.size() <= options.max_size.value_or(SIZE_MAX)) return compiled;
  }
  Piece piece{score_of(song), true};
  TRY_TO(settle_loop(piece.score, options, false));
  Reports reports(piece.score.bars);
  const bool has_samples = std::ranges::any_of(
      piece.score.patches, [](const Patch& patch) { return patch.has_samples && !patch.is_synthetic; });
  const bool is_akao = akao::find_dialect(song.info().dialect) != nullptr;
  if (is_akao && akao::find_dialect(lower(options.dialect)) == nullptr) soften_reverb(piece.score);
  Instruments how = Instruments::nearest;
  if (options.direct || (stays && !changes_instruments && (!is_akao || !has_samples))) {
    how = Instruments::direct;
  } else if (!options.soundfont.empty() || (has_samples && !options.font && !has_map(options))) {
    how = Instruments::own_bank;
  }
  if (how == Instruments::own_bank && state.has_substitutes())
    reports.add(
        Reports::loss, "substitutes",
        "the instruments whose samples are not at hand are built from General MIDI ones; give --bank the game's");
  if (stays)
    reports.add(Reports::loss, "not-carried",
                "it is written anew from its notes, so its own envelopes and effects are not carried over");
  return compile_score(std::move(piece), how, session, target, options, reports);
}

}  // namespace

bool is_midi(ByteView bytes) { return midi::has_midi_signature(bytes); }

Result<Compiled> compile(const Session& session, const std::string& name, ByteView midi,
                         const CompileOptions& options) {
  return for_user(within(name, compile_midi(session, name, midi, options)));
}

Result<Compiled> compile(const Song& song, const CompileOptions& options) {
  return for_user(within(detail::Access::of(song).label, compile_song(song, options)));
}

}  // namespace reprise
