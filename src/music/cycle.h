// Finds where a track starts to repeat.
#pragma once

#include <unordered_map>

#include "reprise/types.hpp"

namespace reprise {

struct Cycle {
  Tick start = 0;
  Tick period = 0;
  bool silent = true;
};

/// A recurring state proves that a track repeats for ever. But state holds things that cannot be heard (stale
/// counters, a volume about to be replaced), so the cycle is then drawn as early and as short as the sound allows.
class CycleFinder {
 public:
  struct Event {
    std::uint64_t sound;  // fingerprint of what can be heard
    Tick tick;
    bool silent;
  };

  /// `state` is a fingerprint of all that decides the track's future. Ignored once the cycle is known.
  void add(Event event, std::uint64_t state);
  /// The same but cheaper, for an event at which no cycle need be noticed. Every cycle must have one of the others.
  void add(Event event) {
    if (!cycle_) events_.push_back(event);
  }
  const std::optional<Cycle>& cycle() const { return cycle_; }

 private:
  bool alike(std::size_t a, std::size_t b) const;
  void settle(std::size_t first);

  std::vector<Event> events_;
  std::unordered_map<std::uint64_t, std::size_t> seen_;
  std::optional<Cycle> cycle_;
};

}  // namespace reprise
