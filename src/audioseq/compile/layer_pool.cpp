#include "audioseq/compile/layer_pool.h"

#include <fmt/format.h>

#include <tuple>

#include "compile/held_notes.h"

namespace reprise::audioseq {
namespace {

using compiler::Lane;
using compiler::Plan;
using compiler::PlannedNote;
using compiler::Reports;

constexpr Tick never = INT32_MAX;

/// A restart costs about ten bytes. Down to this many layers, which is one for each channel, a long rest repays that.
constexpr int modest_layers = 16;
constexpr Tick long_rest = 4 * ticks_per_quarter;

/// When the channel can free the layer after a note, counted in that note's own pass. A command inside the loop runs in
/// every pass, so it must wait for both notes that may be held across the loop's start: the intro's last and the
/// loop's.
Tick release_after(const Plan& plan, const Lane& lane, std::size_t note) {
  const Tick end = lane[note].end();
  const std::size_t first_looped = plan.first_looped(lane);
  if (first_looped == lane.size()) return end < plan.end ? end : never;
  if (note + 1 == first_looped && end >= *plan.loop_start) return plan.loop_start_of(lane);
  if (note + 1 == lane.size() && end >= plan.end) return plan.loop_start_of(lane) + plan.period();
  return end;
}

struct Peak {
  int layers = 0;
  Tick at = 0;
};

/// Follows the pool through the intro and two passes. When it is too full, the layer that is needed last goes back,
/// which is Bélády's rule for caches, and makes the fewest restarts.
class PoolWalk {
 public:
  PoolWalk(Plan& plan, int budget) : plan_(&plan), budget_(budget) {
    for (compiler::Group& group : plan.groups) {
      for (Lane& lane : group.lanes) add_lane(lane, group.number);
    }
    std::ranges::stable_sort(strikes_, {}, &Strike::at);
  }

  Peak run() {
    Peak peak;
    holders_.clear();
    for (const Strike& strike : strikes_) {
      std::erase_if(holders_, [&](const Strike* holder) {
        return holder->lane == strike.lane || (holder->note->frees_layer && has_let_go(*holder, strike));
      });
      make_room(strike, std::min(budget_, modest_layers), long_rest);
      make_room(strike, budget_, 1);
      holders_.push_back(&strike);
      if (std::ssize(holders_) > peak.layers) peak = {static_cast<int>(holders_.size()), strike.note->start};
    }
    return peak;
  }

 private:
  /// One note in one pass.
  struct Strike {
    const Lane* lane;
    PlannedNote* note;
    int channel;
    Tick at;
    Tick release;
    Tick next;  // of its lane
  };

  void add_lane(Lane& lane, int channel) {
    const auto add_pass = [&](std::size_t first, Tick delay) {
      for (std::size_t i = first; i < lane.size(); ++i) {
        const Tick release = release_after(*plan_, lane, i);
        const std::optional<Tick> gap = plan_->gap_after(lane, i);
        strikes_.push_back({.lane = &lane,
                            .note = &lane[i],
                            .channel = channel,
                            .at = lane[i].start + delay,
                            .release = release == never ? never : release + delay,
                            .next = gap ? lane[i].start + *gap + delay : never});
      }
    };
    add_pass(0, 0);
    add_pass(plan_->first_looped(lane), plan_->period());
  }

  /// Within a tick the channels run in order, and each frees its layers before it starts any.
  static bool has_let_go(const Strike& holder, const Strike& now) {
    const bool rests = holder.release < holder.next;
    return rests && std::tie(holder.release, holder.channel) <= std::tie(now.at, now.channel);
  }

  void make_room(const Strike& now, int layers, Tick shortest_rest) {
    const auto next_need = [&](const Strike* holder) {
      const bool can_go = has_let_go(*holder, now) && holder->next - holder->release >= shortest_rest;
      return can_go ? holder->next : 0;
    };
    while (std::ssize(holders_) >= layers) {
      const auto last_needed = std::ranges::max_element(holders_, {}, next_need);
      if (next_need(*last_needed) <= now.at) return;
      (*last_needed)->note->frees_layer = true;
      holders_.erase(last_needed);
    }
  }

  Plan* plan_;
  int budget_;
  std::vector<Strike> strikes_;
  std::vector<const Strike*> holders_;  // the latest note of each lane that has a layer
};

Peak free_layers_in_rests(Plan& plan, int budget) {
  PoolWalk walk(plan, budget);
  walk.run();
  return walk.run();  // a layer is freed as its rest begins, which lowers counts that the first walk had passed
}

}  // namespace

std::vector<LayerRun> runs_of(const Plan& plan, const Lane& lane) {
  const std::size_t first_looped = plan.first_looped(lane);
  std::vector<LayerRun> runs;
  std::size_t first = 0;
  for (std::size_t i = 0; i < lane.size(); ++i) {
    if (!lane[i].frees_layer && i + 1 != first_looped && i + 1 != lane.size()) continue;
    LayerRun& run = runs.emplace_back(LayerRun{std::span(lane).subspan(first, i + 1 - first)});
    first = i + 1;
    const Tick release = release_after(plan, lane, i);
    if (lane[i].frees_layer) run.freed_at = release < plan.end ? release : release - plan.period();
  }
  return runs;
}

void share_layer_pool(Plan& plan, const GameTarget& game, Reports& reports) {
  compiler::release_drums_early(plan, game.layers.budget);
  // Notes that are held across the loop point meet others there, so the first limit may not be low enough.
  Peak peak;
  for (int held = game.layers.most; held > 0; --held) {
    compiler::limit_held_notes(plan, held, reports);
    peak = free_layers_in_rests(plan, game.layers.budget);
    if (peak.layers <= game.layers.most) break;
  }
  plan.peak_layers = peak.layers;
  if (peak.layers <= game.layers.budget) return;
  reports.add(
      Reports::warning, "many-layers",
      fmt::format("to keep its notes it holds {} layers, where {} is the budget for {}; sound effects may be lost "
                  "at busy moments, so thin out the chords",
                  peak.layers, game.layers.budget, game.title),
      "", peak.at);
}

}  // namespace reprise::audioseq
