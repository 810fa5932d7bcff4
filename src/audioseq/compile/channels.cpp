#include "audioseq/compile/channels.h"

#include <fmt/format.h>

#include "audioseq/dialect.h"
#include "base/bits.h"
#include "compile/lanes.h"
#include "compile/sharing.h"

namespace reprise::audioseq {
namespace {

using compiler::Group;
using compiler::Plan;
using compiler::Reports;

void deal(Plan& plan, int channels, Reports& reports) {
  share_channels(plan, channels, drums_instrument, reports);
  assign_lanes(plan, {channels, layers_per_channel, channels * layers_per_channel}, reports);
}

std::ptrdiff_t notes_harmed(Plan plan, int channels) {
  Reports reports({});
  deal(plan, channels, reports);
  return std::ranges::count_if(reports.in_order(), [](const CompileReport& report) {
    return report.code == "cut-short" || report.code == "dropped";
  });
}

/// The fewest from `least` up that harm no more notes than all sixteen would.
int channels_needed(const Plan& plan, int least) {
  if (least >= channel_count) return channel_count;
  const std::ptrdiff_t unavoidable = notes_harmed(plan, channel_count);
  int channels = least;
  while (channels < channel_count && notes_harmed(plan, channels) > unavoidable) ++channels;
  return channels;
}

/// A part keeps its channel's number where that is free, and what spills over takes those that are left.
void number_channels(Plan& plan) {
  std::uint16_t taken = 0;
  for (Group& group : plan.groups) {
    const int wanted = plan.parts[group.lanes[0][0].part].track;
    group.number = wanted < channel_count && !has_bit(taken, wanted) ? wanted : -1;
    if (group.number >= 0) set_bit(taken, wanted);
  }
  for (Group& group : plan.groups) {
    if (group.number >= 0) continue;
    group.number = std::countr_one(taken);
    set_bit(taken, group.number);
  }
  std::ranges::sort(plan.groups, {}, &Group::number);
}

}  // namespace

void assign_channels(Plan& plan, const GameTarget& game, Reports& reports) {
  const int chosen = plan.is_direct ? static_cast<int>(plan.parts.size()) : 0;
  deal(plan, channels_needed(plan, std::max(game.channels, chosen)), reports);
  number_channels(plan);
  if (std::ssize(plan.groups) <= game.channels) return;
  reports.add(
      Reports::warning, "many-channels",
      fmt::format("it takes {} channels, where {} is the budget for {}; what plays beside it may lose a part, so "
                  "leave one out",
                  plan.groups.size(), game.channels, game.title));
}

}  // namespace reprise::audioseq
