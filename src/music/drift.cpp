#include "music/drift.h"

#include <fmt/core.h>

#include <algorithm>

#include "music/survey.h"

namespace reprise {

std::vector<Finding> find_drift(std::vector<std::pair<int, Cycle>> cycles) {
  std::erase_if(cycles, [](const auto& entry) { return entry.second.silent || entry.second.period <= 0; });
  std::ranges::stable_sort(cycles, {}, [](const auto& entry) { return entry.first; });
  if (cycles.empty()) return {};
  const auto fitting = [&](const auto& outer) {
    return std::ranges::count_if(cycles,
                                 [&](const auto& inner) { return outer.second.period % inner.second.period == 0; });
  };
  const Tick period = (cycles.front().first < 0 ? cycles.front() : std::ranges::max(cycles, {}, fitting)).second.period;
  std::vector<Finding> findings;
  for (const auto& [track, cycle] : cycles) {
    if (period % cycle.period == 0 || cycle.period % period == 0) continue;
    note_once(findings, {Severity::warning, "tracks-drift",
                         fmt::format("the track loops every {} ticks and others every {}, so they drift apart",
                                     cycle.period, period),
                         track, cycle.start + cycle.period});
  }
  return findings;
}

}  // namespace reprise
