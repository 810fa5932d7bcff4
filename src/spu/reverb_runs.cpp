// A matter of speed, and no rule of the chip's: how many steps each stage of the reverb may take at once.
#include <algorithm>

#include "spu/reverb.h"

namespace reprise::spu {

/// In the order in which a run makes them. Each line of a preset ends just where the next begins, so it must be read
/// before that one is written.
std::vector<Reverb::Access> Reverb::accesses() const {
  std::vector<Access> order;
  for (const Side& side : sides_) {
    for (const Delay& comb : side.combs) {
      if (comb.gain != 0) order.push_back({comb.read, false});
    }
  }
  for (int k = 0; k < wall_count_; ++k) order.push_back({wall(k).read, false});
  for (const int pass : {0, 1}) {
    for (const Side& side : sides_) {
      order.insert(order.end(), {{side.passes[pass].read, false}, {side.passes[pass].write, true}});
    }
  }
  for (int k = 0; k < wall_count_; ++k) order.push_back({wall(k).write, true});
  return order;
}

/// A run must end before an access reaches a cell that a later one in the order should have had first.
void Reverb::plan_runs() {
  const std::vector<Access> order = accesses();
  longest_run_ = max_block_frames;
  for (auto early = order.begin(); early != order.end(); ++early) {
    wraps_.push_back(cells_ - early->offset);
    for (auto late = early + 1; late != order.end(); ++late) {
      const int distance = (late->offset - early->offset + cells_) % cells_;
      if (distance > 0 && (early->writes || late->writes)) longest_run_ = std::min(longest_run_, distance);
    }
  }
  wraps_.push_back(cells_);
  std::ranges::sort(wraps_);
}

/// It also ends where any access comes round to the ring's start.
int Reverb::longest_run_from_here() const {
  const int next_wrap = *std::ranges::upper_bound(wraps_, position_);
  return std::min(longest_run_, next_wrap - position_);
}

}  // namespace reprise::spu
