#include "api/hearing.h"

#include <cmath>

#include "api/score.h"
#include "audioseq/slot_figures.h"
#include "base/files.h"
#include "base/portable_math.h"
#include "music/loudness_estimate.h"

namespace reprise {
namespace {

using detail::Access;

constexpr double ceiling_dbfs = -1;  // leaves a little for the next pass's overlap, and for sound effects
constexpr double clipped = 0.999;

template <class T>
std::shared_ptr<T> shared_copy(const T& original) {
  return std::make_shared<T>(original);
}

const MeasuredSlot* n64_figures(audioseq::Game game, const Patch& patch, int key) {
  using audioseq::Slot;
  const Slot slot = patch.instrument.is_kit ? Slot{Slot::Kind::drum, key - audioseq::midi_key_of_pitch_0}
                                            : Slot{Slot::Kind::instrument, patch.slot};
  return audioseq::figures_of(game, patch.bank, slot).slot;
}

Loudness estimate(const Song& song) {
  const Score score = score_of(song, {.samples = false});
  const std::string& dialect = song.info().dialect;
  if (const audioseq::Dialect* n64 = audioseq::find_dialect(dialect))
    return estimate_loudness(score, [&](const Patch& patch, int key) { return n64_figures(n64->game, patch, key); }, 1);
  // Final Fantasy VII pans in a straight line, so that a note in the centre has half its amplitude on each side.
  const double centred = placement_of(0.5, 0.5).volume;
  const auto figures = [&](const Patch& patch, int /*key*/) {
    return find_measured(dialect, 0, MeasuredSlot::Kind::inst, patch.slot);
  };
  return estimate_loudness(score, figures, centred);
}

Result<Loudness> render(const Song& song) {
  TRY(Player player, song.play({.loops = 1, .fade = 0}));
  LoudnessMeter meter(player.sample_rate());
  std::vector<std::int16_t> buffer(std::size_t{1} << 14);
  while (const std::size_t frames = player.render(buffer)) meter.add(std::span(buffer).first(2 * frames));
  return meter.result();
}

/// In dB: to the loudness wanted, or to the ceiling if that comes first.
double change_for(const Hearing& heard, double lufs) {
  constexpr double out_of_clipping = -6;  // how far it went over cannot be seen
  const auto& [loudness, peak] = heard.loudness;
  const bool clips = peak > clipped && !heard.is_estimate;
  return std::min(lufs - *loudness, clips ? out_of_clipping : ceiling_dbfs - math::decibels(peak));
}

void report_loudness(Compiled& compiled, const Hearing& heard, double lufs) {
  constexpr double noticed = 1.5;  // LU
  compiled.loudness = heard.loudness.lufs;
  compiled.loudness_is_estimate = heard.is_estimate;
  const double lack = lufs - *heard.loudness.lufs;
  if (lack < noticed) return;
  const bool is_at_ceiling = math::decibels(heard.loudness.peak) > ceiling_dbfs - 1;
  compiled.reports.insert(
      compiled.reports.begin(),
      {CompileReport::Kind::warning, "quiet",
       fmt::format("it stays {:.1f} LU below {:.1f} LUFS, since {}", lack, lufs,
                   is_at_ceiling ? "its loudest moment would clip" : "its loudest notes are at full volume")});
}

}  // namespace

Result<Hearing> hear(const Song& song) {
  if (Access::of(song).has_substitutes()) return Hearing{estimate(song), true};
  TRY(const Loudness loudness, render(song));
  return Hearing{loudness};
}

Result<Song> open_compiled(const Session& session, const Compiled& compiled, const std::string& dialect) {
  const auto state = shared_copy(Access::of(session));
  state->host.files = std::make_shared<FileTable>(compiled.files);
  state->host.system_soundfonts.clear();
  state->options = {.dialect = dialect, .font = compiled.font};
  if (compiled.font) {
    // A rip lacks the fonts that its songs do not play.
    std::erase_if(state->supplies.libraries, [&](const auto& game) { return !game->fonts.contains(*compiled.font); });
  }
  if (compiled.has_own_bank) {
    // Its own files go over the game's, from which an own font may still take samples.
    std::vector<std::string> banks;
    for (const NamedBytes& file : std::span(compiled.files).subspan(1)) {
      if (extension_of(file.name) == ".ctl") banks.push_back(file.name);
    }
    TRY(const Supplies own, load_supplies(state->host, banks, ""));
    if (!own.libraries.empty()) state->supplies.libraries = own.libraries;
    state->supplies.sets.clear();
    state->supplies.pool.clear();
    state->supplies.own_font.reset();
  }
  TRY(const Album album, Access::session(state).open(compiled.files.front().name));
  return album.song(0);
}

// The drivers' volumes move in whole steps and have their limits, so each try is heard.
Result<Compiled> make_at_loudness(const SongMaker& make, const Session& session, const std::string& dialect,
                                  double lufs) {
  constexpr int most_tries = 6;
  constexpr int tries_to_raise = 3;
  constexpr double close_enough = 0.4;  // dB
  double gain = 1;
  TRY(Compiled compiled, make(gain));
  for (int tries = 1;; ++tries) {
    TRY(const Song song, open_compiled(session, compiled, dialect));
    TRY(const Hearing heard, hear(song));
    if (!heard.loudness.lufs) return compiled;
    const double change = change_for(heard, lufs);
    const bool tries_again = change < 0 ? tries < most_tries : tries <= tries_to_raise;
    if (std::abs(change) > close_enough && tries_again) {
      gain *= math::gain_of(change);
      // A song that has only just met its size may miss it at another gain, and is then better as it was.
      if (Result<Compiled> next = make(gain); next && next->sequence != compiled.sequence) {
        compiled = *std::move(next);
        continue;
      }
    }
    report_loudness(compiled, heard, lufs);
    return compiled;
  }
}

}  // namespace reprise
