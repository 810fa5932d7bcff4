#include "compile/lanes.h"

#include <set>
#include <tuple>
#include <utility>

namespace reprise::compiler {
namespace {

class Dealer {
 public:
  Dealer(Plan& plan, const LaneLimits& limits, Reports& reports) : plan_(&plan), limits_(limits), reports_(&reports) {}

  // The choice depends only on what is sounding, so music that repeats is dealt out alike each time.
  void run() {
    std::vector<PlannedNote> notes;
    for (int part = 0; part < std::ssize(plan_->parts); ++part) {
      if (std::ssize(seats_) < limits_.groups) open_group(part);
      for (PlannedNote note : std::exchange(plan_->parts[part].notes, {})) {
        note.part = part;
        notes.push_back(note);
      }
    }
    std::ranges::stable_sort(notes, {},
                             [](const PlannedNote& n) { return std::tuple(n.start, !n.slurred, n.part, -n.key); });
    for (const PlannedNote& note : notes) deal(note);
    for (Seat& seat : seats_) {
      std::erase_if(seat.lanes, [](const Lane& lane) { return lane.empty(); });
      for (Lane& lane : seat.lanes) finish(lane);
      if (!seat.lanes.empty()) plan_->groups.push_back({static_cast<int>(plan_->groups.size()), std::move(seat.lanes)});
    }
  }

 private:
  struct Seat {
    int owner;
    std::vector<Lane> lanes;
  };

  Lane* open_group(int part) {
    seats_.push_back({part, {}});
    return open_lane(seats_.back());
  }

  Lane* open_lane(Seat& seat) {
    ++lanes_;
    return &seat.lanes.emplace_back();
  }

  static bool is_free(const Lane& lane, Tick at) { return lane.empty() || lane.back().end() <= at; }

  /// A note that is held across the loop's end needs a lane that is still free when the loop has begun again.
  bool suits(const Lane& lane, const PlannedNote& note) const {
    if (!is_free(lane, note.start)) return false;
    if (note.end() <= plan_->end) return true;
    const std::size_t first = plan_->first_looped(lane);
    return first == lane.size() || note.end() <= lane[first].start + plan_->period();
  }

  template <class Test>
  Lane* own_lane(int part, const Test& test) {
    for (Seat& seat : seats_) {
      if (seat.owner != part) continue;
      if (const auto lane = std::ranges::find_if(seat.lanes, test); lane != seat.lanes.end()) return &*lane;
    }
    return nullptr;
  }

  Lane* slurring_lane(const PlannedNote& note) {
    return own_lane(note.part, [&](const Lane& lane) {
      if (lane.empty()) return false;
      const PlannedNote& before = lane.back();
      const bool spans_loop_start = before.start < plan_->loop_start && note.start >= plan_->loop_start;
      return before.strand == note.strand && before.end() == note.start && before.slot == note.slot &&
             !spans_loop_start;
    });
  }

  Lane* new_lane(const PlannedNote& note) {
    if (lanes_ >= limits_.lanes) return nullptr;
    for (Seat& seat : seats_) {
      if (seat.owner == note.part && std::ssize(seat.lanes) < limits_.lanes_per_group) return open_lane(seat);
    }
    if (std::ssize(seats_) == limits_.groups) return nullptr;
    report_spill(note);
    return open_group(note.part);
  }

  void report_spill(const PlannedNote& note) {
    if (limits_.lanes_per_group == 1 || !spilled_.insert(note.part).second) return;
    report(Reports::repair, "spilled", "more notes sound than a channel has layers, so they spill to a free channel",
           note);
  }

  /// Takes over the group whose notes suffer least: none if it is idle, else the fewest and the oldest.
  Lane* borrowed_lane(const PlannedNote& note) {
    using Harm = std::pair<int, Tick>;
    std::optional<Harm> least;
    Seat* taken = nullptr;
    Lane* own = nullptr;
    for (Seat& seat : seats_) {
      Harm harm{0, 0};
      for (Lane& lane : seat.lanes) {
        const bool sounds = !is_free(lane, note.start);
        const Harm alone{static_cast<int>(sounds), lane.empty() ? 0 : lane.back().start};
        harm = {harm.first + alone.first, std::max(harm.second, alone.second)};
        if (seat.owner == note.part && (!sounds || alone.second < note.start) && (!least || alone < *least)) {
          least = alone;
          own = &lane;
        }
      }
      if (seat.owner != note.part && (harm.first == 0 || harm.second < note.start) && (!least || harm < *least)) {
        least = harm;
        taken = &seat;
        own = nullptr;
      }
    }
    if (own != nullptr) return cut(*own, note.start);
    if (taken == nullptr) return nullptr;
    for (Lane& lane : taken->lanes) cut(lane, note.start);
    taken->owner = note.part;
    lends_ = limits_.lanes_per_group > 1;
    report_spill(note);
    return taken->lanes.data();
  }

  Lane* cut(Lane& lane, Tick at) {
    if (is_free(lane, at)) return &lane;
    lane.back().length = at - lane.back().start;
    if (!lane.back().rings)
      report(Reports::loss, "cut-short", "a note is cut short, since all channels are in use", lane.back());
    return &lane;
  }

  void deal(PlannedNote note) {
    Lane* lane = note.slurred ? slurring_lane(note) : nullptr;
    note.slurred = lane != nullptr;
    if (lane == nullptr) lane = own_lane(note.part, [&](const Lane& each) { return suits(each, note); });
    if (lane == nullptr) lane = new_lane(note);
    if (lane == nullptr) lane = borrowed_lane(note);
    if (lane == nullptr)
      return report(Reports::loss, "dropped", "a note is dropped, since more start at once than there are channels",
                    note);
    lane->push_back(note);
  }

  void finish(Lane& lane) {
    constexpr Tick longest_ring = ticks_per_quarter;
    for (std::size_t i = 0; i < lane.size(); ++i) {
      PlannedNote& note = lane[i];
      const bool is_looped = note.start >= plan_->loop_start.value_or(INT32_MAX);
      const Tick room =
          plan_->gap_after(lane, i).value_or((plan_->loop_start ? longest_ring + note.end() : plan_->end) - note.start);
      if (note.rings) {
        const Tick border = is_looped || !plan_->loop_start ? plan_->end : *plan_->loop_start;
        const Tick ring = lends_ ? 0 : std::min(longest_ring, border - note.start);
        note.length = std::min(room, std::max(note.length, ring));
      } else if (note.length > room) {
        note.length = room;
        if (is_looped) report(Reports::loss, "cut-short", "a note is cut short where the loop comes round", note);
      } else if (plan_->loop_start && note.end() > (is_looped ? plan_->end : *plan_->loop_start)) {
        report(Reports::repair, "across-the-loop", "a note is held across the loop point, and keeps its length", note);
      }
    }
  }

  void report(CompileReport::Kind kind, const char* code, const char* message, const PlannedNote& note) {
    reports_->add(kind, code, message, plan_->parts[note.part].name, note.start);
  }

  Plan* plan_;
  LaneLimits limits_;
  Reports* reports_;
  std::vector<Seat> seats_;
  std::set<int> spilled_;
  int lanes_ = 0;
  bool lends_ = false;  // a group of several lanes has changed hands, so no note may outlast its time there
};

}  // namespace

void assign_lanes(Plan& plan, const LaneLimits& limits, Reports& reports) { Dealer(plan, limits, reports).run(); }

}  // namespace reprise::compiler
