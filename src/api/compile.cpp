#include "reprise/compile.hpp"

#include <cmath>

#include "akao/compile/shrink.h"
#include "api/compile_target.h"
#include "api/family.h"
#include "api/score.h"
#include "audioseq/compile/shrink.h"
#include "base/files.h"
#include "base/reader.h"
#include "base/strings.h"
#include "compile/pipeline.h"
#include "midi/import/file.h"
#include "midi/import/import.h"

namespace reprise {
namespace {

using compiler::Casting;
using compiler::Piece;
using compiler::Reports;

bool reads_as_seq64(const CompileOptions& options) { return options.seq64 || options.fl_studio; }
bool is_direct(const CompileOptions& options) { return options.direct || reads_as_seq64(options); }
bool has_map(const CompileOptions& options) {
  return !options.instrument_map.name.empty() || !options.instrument_map.bytes.empty();
}

Result<> check(const CompileOptions& options) {
  if (!options.soundfont.empty() && (is_direct(options) || has_map(options) || options.font))
    return fail("--soundfont builds a bank for the song, so it does not go with --map, --font or --seq64");
  if (options.loop_bar && options.no_loop) return fail("--loop-bar and --no-loop contradict each other");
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

Result<Casting> cast(const Score& score, Instruments how, const Session& session, const CompileTarget& target,
                     const CompileOptions& options, std::span<const compiler::Offer> offers, Reports& reports) {
  if (how == Instruments::own_bank) {
    TRY(const auto sounds, sounds_for(session, options.soundfont));
    return cast_with_own_bank(score, target.backend(), *sounds, target.delivery().stem(), reports);
  }
  compiler::InstrumentMap overrides;
  if (has_map(options)) {
    TRY(overrides, within(options.instrument_map.name,
                          read_instrument_map(options.instrument_map.bytes, target.backend().traits())));
  }
  if (how == Instruments::nearest && offers.empty())
    reports.add(Reports::warning, "unknown-bank",
                "nothing is known of the instruments, so programs are taken for their numbers; " + target.remedy());
  if (how == Instruments::nearest && !offers.empty() && !offers.front().sound)
    reports.add(Reports::warning, "judged-by-sound",
                "the bank names no instruments, so they are chosen by measuring its samples; listen, and correct them "
                "with --map");
  return cast_from_offers(score, target.backend(), offers, how == Instruments::direct, overrides);
}

Result<Compiled> compile_score(const Piece& piece, Instruments how, const Session& session, const CompileTarget& target,
                               const CompileOptions& options, Reports reports) {
  TRY_TO(compiler::check_limits(piece.score));
  const std::vector<compiler::Offer> offers =
      how == Instruments::own_bank ? std::vector<compiler::Offer>() : target.backend().offers();
  TRY(Casting casting, cast(piece.score, how, session, target, options, offers, reports));
  TRY(Compiled compiled, compile_piece(piece, casting, target.backend(), {options.max_size, options.exact}, reports));
  compiled.instruments = std::move(casting.choices);
  for (InstrumentChoice& choice : compiled.instruments) choice.target_name = printable(choice.target_name);
  compiled.instrument_map = compiler::write_instrument_map(compiled.instruments);
  for (const compiler::Offer& offer : offers)
    compiled.targets.push_back({spelling_of(offer.target, target.backend().traits()), offer.name});
  TRY_TO(target.delivery().deliver(compiled, piece.score.tags.title, std::move(casting.bank_files)));
  return compiled;
}

Result<Compiled> compile_midi(const Session& session, const std::string& name, ByteView bytes,
                              const CompileOptions& options) {
  TRY_TO(check(options));
  TRY(const CompileTarget target, CompileTarget::create(session, options, stem_of(name)));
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
  TRY(const CompileTarget target,
      CompileTarget::create(session, options, state.entry().name, stays ? belongings_of(song) : Belongings()));
  const bool changes_instruments = has_map(options) || !options.soundfont.empty() ||
                                   (options.font && !options.direct && options.font != belongings_of(song).font);
  if (stays && !changes_instruments && !options.loop_bar && !options.no_loop) {
    Compiled compiled = shrink(song, target, options);
    if (compiled.sequence.size() <= options.max_size.value_or(SIZE_MAX)) {
      TRY_TO(target.delivery().deliver(compiled, song.info().tags.title, {}));
      return compiled;
    }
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
  return compile_score(piece, how, session, target, options, reports);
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
