#include "akao/compile/packing.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/strings.h"
#include "compile/lanes.h"

namespace reprise::akao {
namespace {

using compiler::Group;
using compiler::Plan;
using compiler::Reports;

void deal(Plan& plan, int tracks, Reports& reports) { assign_lanes(plan, {tracks, 1, tracks}, reports); }

/// The notes that are cut short or dropped in so many tracks.
std::ptrdiff_t losses_in(Plan plan, int tracks) {
  Reports trial{Bars()};
  deal(plan, tracks, trial);
  return std::ranges::count(trial.in_order(), Reports::loss, &CompileReport::kind);
}

std::size_t notes_in(const Group& group) { return group.lanes.front().size(); }

/// Returns the number of notes on the tracks from `safe_tracks` on.
std::size_t move_sparsest_last(std::vector<Group>& groups, int safe_tracks) {
  std::size_t notes = 0;
  for (auto end = groups.end(); end > groups.begin() + safe_tracks; --end) {
    const auto sparsest = std::ranges::min_element(groups.begin(), end, {}, notes_in);
    notes += notes_in(*sparsest);
    std::rotate(sparsest, sparsest + 1, end);
  }
  for (int number = 0; Group & group : groups) group.number = number++;
  return notes;
}

}  // namespace

void pack_tracks(Plan& plan, int safe_tracks, int most_tracks, Reports& reports) {
  int tracks = safe_tracks;
  if (tracks < most_tracks && losses_in(plan, tracks) > 0) {
    const std::ptrdiff_t unavoidable = losses_in(plan, most_tracks);
    while (tracks < most_tracks && losses_in(plan, tracks) > unavoidable) ++tracks;
  }
  deal(plan, tracks, reports);
  if (std::ssize(plan.groups) <= safe_tracks) return;
  const std::size_t exposed = move_sparsest_last(plan.groups, safe_tracks);
  reports.add(Reports::warning, "effect-voices",
              fmt::format("it needs {} tracks, but the voices from {} up belong to the sound effects, which will "
                          "silence up to {}; thin out its chords",
                          plan.groups.size(), safe_tracks, count_of(exposed, "note")));
}

}  // namespace reprise::akao
