#include "music/cycle.h"

#include <algorithm>

namespace reprise {

void CycleFinder::add(Event event, std::uint64_t state) {
  if (cycle_) return;
  const auto [earlier, is_new] = seen_.try_emplace(state, events_.size());
  events_.push_back(event);
  if (!is_new) settle(earlier->second);
}

bool CycleFinder::alike(std::size_t a, std::size_t b) const {
  const auto length = [&](std::size_t i) { return events_[i + 1].tick - events_[i].tick; };
  return events_[a].sound == events_[b].sound && length(a) == length(b);
}

void CycleFinder::settle(std::size_t first) {
  const std::size_t last = events_.size() - 1;  // the same state as `first`
  const auto repeats_every = [&](std::size_t count) {
    if ((last - first) % count != 0) return false;
    for (std::size_t i = first; i + count < last; ++i) {
      if (!alike(i, i + count)) return false;
    }
    return true;
  };
  std::size_t count = 1;
  while (!repeats_every(count)) ++count;
  while (first > 0 && alike(first - 1, first - 1 + count)) --first;
  cycle_ = {events_[first].tick, events_[first + count].tick - events_[first].tick,
            std::ranges::all_of(std::span(events_).subspan(first, count), &Event::silent)};
  events_ = {};
  seen_ = {};
}

}  // namespace reprise
