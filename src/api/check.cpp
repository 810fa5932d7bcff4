#include "reprise/check.hpp"

#include <algorithm>

#include "akao/inspect.h"
#include "api/family.h"
#include "api/state.h"
#include "audioseq/catalog.h"
#include "audioseq/inspect.h"
#include "base/strings.h"

namespace reprise {
namespace {

/// Renders the intro and one pass. False if the listener cancels.
bool audition(Player player, const CheckOptions& options, CheckReport& report) {
  constexpr std::size_t step = 256;   // samples; fewer than lie between two runs of any driver
  constexpr int full_scale = 32'760;  // a console's last volume stage leaves a clipped sample just short of 32767
  std::vector<std::int16_t> buffer(64 * step);
  std::size_t filled = 0;
  int peak = 0;
  std::size_t clipped = 0;
  std::optional<Tick> first_clip;
  for (bool more = true; more;) {
    const std::span<std::int16_t> room = std::span(buffer).subspan(filled, step);
    const std::span<const std::int16_t> samples = room.first(2 * player.render(room));
    const Activity activity = player.activity();
    report.peak_voices = std::max(report.peak_voices, activity.voices);
    for (const std::int16_t sample : samples) {
      peak = std::max(peak, std::abs(sample));
      clipped += std::abs(sample) >= full_scale ? 1 : 0;
    }
    if (clipped > 0 && !first_clip) first_clip = activity.tick;
    filled += samples.size();
    more = samples.size() == step;
    if (more && filled < buffer.size()) continue;
    if (options.listener && !options.listener(std::span(buffer).first(filled))) return false;
    filled = 0;
  }
  report.peak = peak / 32768.0;
  if (first_clip) {
    report.findings.push_back(
        {Severity::warning, "clipping",
         fmt::format("the mix clips from here on, in {}{}; lower the volume", count_of(clipped, "sample"),
                     report.estimated ? " (with substitute instruments)" : ""),
         std::nullopt, first_clip});
  }
  return true;
}

/// Adds those that the survey has not made already.
void add_findings(std::vector<Finding>& findings, const std::vector<Finding>& more) {
  const std::vector<Finding> known = findings;
  for (const Finding& finding : more) {
    const auto same = [&](const Finding& other) { return other.code == finding.code && other.track == finding.track; };
    if (std::ranges::none_of(known, same)) findings.push_back(finding);
  }
}

struct Budget {
  std::size_t bytes;
  std::string_view whose;
};

constexpr int randomizer_bytes = 0x6000;

Budget pool(int bytes, std::string_view whose) { return {static_cast<std::size_t>(bytes), whose}; }

std::optional<Budget> budget_for(const FoundSong& song, std::string_view dialect_name, const CheckOptions& options) {
  using audioseq::Game;
  using Target = CheckOptions::Target;
  if (options.max_size) return Budget{*options.max_size, "the budget"};
  const audioseq::Dialect* dialect = audioseq::find_dialect(dialect_name);
  if (dialect == nullptr || dialect->game == Game::other) return std::nullopt;
  const auto& source = std::get<AudioseqSource>(song.source);
  Target target = options.target;
  // A game's own songs have pools made to measure.
  if (target == Target::automatic && source.library && !song.text) return std::nullopt;
  if (target == Target::automatic) target = source.package ? Target::randomizer : Target::music;
  if (target == Target::randomizer) return pool(randomizer_bytes, "a randomizer's pool");
  const audioseq::Preset& scene = usual_preset(*dialect);
  if (dialect->game == Game::sm64) return pool(scene.temporary_sequence_bytes, "the game's pool");
  if (target == Target::fanfare) return pool(scene.persistent_sequence_bytes, "the game's pool for fanfares");
  return pool(scene.temporary_sequence_bytes, "the game's pool for music");
}

void check_size(CheckReport& report, std::optional<Budget> budget) {
  if (!budget) return;
  report.budget = budget->bytes;
  if (report.bytes <= budget->bytes) return;
  report.findings.push_back(
      {Severity::error, "too-large",
       fmt::format("the song has {} bytes, {} more than {} holds; shorten it with loops and calls", report.bytes,
                   report.bytes - budget->bytes, budget->whose)});
}

void check_package(CheckReport& report, const FoundSong& song) {
  const auto* source = std::get_if<AudioseqSource>(&song.source);
  if (source == nullptr || !source->package) return;
  const Package& package = *source->package;
  Warnings flaws = package.flaws;
  if (package.own_font) {
    if (const auto font = read_package_font(*package.own_font, nullptr); !font)
      flaws.push_back("its .zbank " + font.error().message);
  }
  for (std::string& flaw : flaws) report.findings.push_back({Severity::warning, "malformed-package", std::move(flaw)});
}

}  // namespace

Result<CheckReport> check(const Song& song, const CheckOptions& options) {
  const auto& state = detail::Access::of(song);
  const Sequence& sequence = *state.sequence;
  CheckReport report{.findings = sequence.survey().findings, .bytes = sequence.bytes().size()};
  report.estimated = state.has_substitutes();
  add_findings(report.findings, with_family(sequence, [](const auto& each) { return inspect(each); }));
  const FoundSong& found = state.found();
  check_size(report, budget_for(found, sequence.dialect(), options));
  check_package(report, found);
  TRY(Player player, song.play({.loops = 1, .fade = 0}));
  if (!audition(std::move(player), options, report)) return for_user<CheckReport>(fail("{}: cancelled", state.label));
  for (Finding& finding : report.findings) {
    if (finding.tick) finding.bar = sequence.survey().bars.place_of(*finding.tick).bar;
    finding.message = printable(finding.message);
  }
  std::ranges::stable_sort(report.findings, {}, [](const Finding& finding) {
    return std::pair(finding.severity != Severity::error, finding.tick.value_or(-1));
  });
  return report;
}

}  // namespace reprise
