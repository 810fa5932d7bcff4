#include "compile/held_notes.h"

namespace reprise::compiler {
namespace {

/// How much may be given up; each allows what those before it do.
enum class Sacrifice : std::uint8_t { ringing, length, note };

class Limiter {
 public:
  Limiter(Plan& plan, int most, Sacrifice allowed, Reports* reports)
      : plan_(&plan), most_(most), allowed_(allowed), reports_(reports) {}

  void run() {
    for (const Held& next : notes_in_order()) {
      next_ = next;
      std::erase_if(held_, [&](const Held& each) { return each.note->end() <= deadline(each); });
      held_.push_back(next);
      while (std::ssize(held_) > most_ && give_one_up()) {
      }
    }
    for (Group& group : plan_->groups) {
      for (Lane& lane : group.lanes) std::erase_if(lane, [](const PlannedNote& note) { return note.length == 0; });
      std::erase_if(group.lanes, [](const Lane& lane) { return lane.empty(); });
    }
    std::erase_if(plan_->groups, [](const Group& group) { return group.lanes.empty(); });
  }

 private:
  struct Held {
    PlannedNote* note = nullptr;
    int turn = 0;                      // of its lane within a tick
    PlannedNote* following = nullptr;  // in its lane

    bool slurs_on() const { return following != nullptr && following->slurred; }
  };

  std::vector<Held> notes_in_order() const {
    std::vector<Held> notes;
    int turn = 0;
    for (Group& group : plan_->groups) {
      for (Lane& lane : group.lanes) {
        for (std::size_t i = 0; i < lane.size(); ++i)
          notes.push_back({&lane[i], turn, i + 1 < lane.size() ? &lane[i + 1] : nullptr});
        ++turn;
      }
    }
    std::ranges::stable_sort(notes, {}, [](const Held& each) { return each.note->start; });
    return notes;
  }

  /// When a note must end to make room for the next. A lane whose turn comes later must have let go a tick before.
  Tick deadline(const Held& held) const { return next_.note->start - static_cast<int>(held.turn > next_.turn); }

  Sacrifice cost_of(const Held& held) const {
    if (held.slurs_on() || held.note->start >= deadline(held)) return Sacrifice::note;
    const bool is_missed = !held.note->rings && held.note->end() > next_.note->start;
    return is_missed ? Sacrifice::length : Sacrifice::ringing;
  }

  /// The oldest of those that cost least, or else the new note. False if that is not allowed.
  bool give_one_up() {
    auto victim = std::ranges::min_element(held_, {}, [&](const Held& each) { return cost_of(each); });
    const Sacrifice cost = cost_of(*victim);
    if (cost > allowed_) return false;
    if (cost == Sacrifice::note) {
      victim = std::prev(held_.end());
      report("dropped", "a note is dropped, since more start at once than the game can spare", *victim->note);
      victim->note->length = 0;
      if (victim->slurs_on()) victim->following->slurred = false;
    } else {
      if (cost == Sacrifice::length)
        report("cut-short", "a note is cut short to make room for a new one", *victim->note);
      victim->note->length = deadline(*victim) - victim->note->start;
    }
    held_.erase(victim);
    return true;
  }

  void report(const char* code, const char* message, const PlannedNote& note) {
    reports_->add(Reports::loss, code, message, plan_->parts[note.part].name, note.start);
  }

  Plan* plan_;
  int most_;
  Sacrifice allowed_;
  Reports* reports_;  // not needed where nothing is lost
  Held next_;
  std::vector<Held> held_;  // the oldest first
};

}  // namespace

void release_drums_early(Plan& plan, int most) { Limiter(plan, most, Sacrifice::ringing, nullptr).run(); }

void free_voices(Plan& plan, int voices, Reports& reports) { Limiter(plan, voices, Sacrifice::length, &reports).run(); }

void limit_held_notes(Plan& plan, int most, Reports& reports) { Limiter(plan, most, Sacrifice::note, &reports).run(); }

}  // namespace reprise::compiler
