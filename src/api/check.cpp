#include "reprise/check.hpp"

#include <algorithm>

#include "akao/inspect.h"
#include "api/check_limits.h"
#include "api/family.h"
#include "api/packages.h"
#include "api/state.h"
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

}  // namespace

Result<CheckReport> check(const Song& song, const CheckOptions& options) {
  const auto& state = detail::Access::of(song);
  const Sequence& sequence = *state.sequence;
  TRY(const GameTarget* const target, for_user(within(state.label, target_in_force(song, options))));
  CheckReport report{.findings = sequence.survey().findings, .bytes = sequence.bytes().size()};
  report.estimated = state.has_substitutes();
  add_findings(report.findings, with_family(sequence, [](const auto& each) { return inspect(each); }));
  report.randomizers = verdicts_on(song, options.pack);
  std::ranges::move(package_findings(song, report.randomizers), std::back_inserter(report.findings));
  TRY(Player player, song.play({.loops = 1, .fade = 0}));
  if (!audition(std::move(player), options, report)) return for_user<CheckReport>(fail("{}: cancelled", state.label));
  check_limits(song, target, options.max_size, report);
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
