// Finds where a song repeats, by watching its sequence script jump back.
#pragma once

#include <unordered_map>

#include "audioseq/sequencer.h"

namespace reprise::audioseq {

/// A point of a run, in the driver's own units.
struct Time {
  Tick tick = 0;
  std::int64_t update = 0;
};

/// Of all that decides which slots and pitches the scripts go on to play.
std::uint64_t fingerprint_of_scripts(const Sequencer& sequencer);

/// A plain jump back to code that has run is the loop. Where the way back depends on something (a branch, a wait for
/// a channel, rewritten bytes), it is the loop only once all of that is as it was the time before.
class LoopFinder {
 public:
  struct Loop {
    Time start;
    Time end;
  };

  /// For each instruction of the sequence level, before it takes effect.
  void executing(const Sequencer& sequencer, const Instruction& instruction);
  const std::optional<Loop>& loop() const { return loop_; }

 private:
  void came_back(const Sequencer& sequencer, Time first, Time now);
  std::uint64_t state_of(const Sequencer& sequencer) const;

  std::unordered_map<int, Time> first_run_;
  std::unordered_map<std::uint64_t, Time> states_;
  std::optional<Instruction> jump_;  // the last instruction, if it could have gone back
  bool branches_ = false;
  bool polls_ = false;
  bool rewrites_ = false;
  std::optional<Loop> loop_;
};

}  // namespace reprise::audioseq
