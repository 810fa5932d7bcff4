#include "compile/plan.h"

namespace reprise::compiler {

std::size_t Plan::first_looped(const Lane& lane) const {
  return std::ranges::lower_bound(lane, loop_start.value_or(INT32_MAX), {}, &PlannedNote::start) - lane.begin();
}

Tick Plan::loop_start_of(const Lane& lane) const {
  const std::size_t first = first_looped(lane);
  return std::max(
      {loop_start.value_or(0), first > 0 ? lane[first - 1].end() : 0, lane.empty() ? 0 : lane.back().end() - period()});
}

std::optional<Tick> Plan::gap_after(const Lane& lane, std::size_t note) const {
  if (note + 1 < lane.size()) return lane[note + 1].start - lane[note].start;
  const std::size_t first = first_looped(lane);
  if (first == lane.size()) return std::nullopt;
  return lane[first].start + period() - lane[note].start;
}

}  // namespace reprise::compiler
