#include "compile/verify.h"

#include <cmath>
#include <queue>

namespace reprise::compiler {
namespace {

struct Expected {
  PlannedNote note;  // with the length of its whole slur
  Tick slack;
  float bend;
};

std::vector<Expected> expected_of(const Plan& plan, const Lane& lane, const Traits& traits,
                                  const Tolerance& tolerance) {
  std::vector<Expected> expected;
  const auto add_pass = [&](std::size_t first, Tick delay) {
    for (std::size_t i = first; i < lane.size(); ++i) {
      const PlannedNote& note = lane[i];
      const Tick gap = std::min(plan.gap_after(lane, i).value_or(longest_merged), longest_merged);
      const Tick slack = traits.early_release + (gap * tolerance.gate + 255) / 256;
      if (note.slurred) {
        expected.back().note.length += note.length;
        expected.back().slack = slack;
      } else {
        expected.push_back({note, slack, traits.bends_by_key ? plan.parts[note.part].bend.at(note.start) : 0});
        expected.back().note.start += delay;
      }
    }
  };
  add_pass(0, 0);
  add_pass(plan.first_looped(lane), plan.period());
  return expected;
}

/// Empty if they agree.
std::string difference(const Expected& expected, const PlayedNote& played, const Backend& backend,
                       const Tolerance& tolerance, Tick until) {
  const PlannedNote& note = expected.note;
  const auto level = [&](int change) { return backend.level_of(std::clamp(note.velocity + change, 0, full_velocity)); };
  const float key = std::clamp(static_cast<float>(note.key) + expected.bend, 0.0F, float{key_count - 1});
  const float key_slack = backend.traits().bends_by_key ? 1 + static_cast<float>(tolerance.curve) / 4 : 0;
  if (played.start != note.start) return fmt::format("starts at tick {}", played.start);
  if (std::abs(static_cast<float>(played.key) - key) > key_slack)
    return fmt::format("has key {} for {}", played.key, note.key);
  if (played.slot != note.slot) return fmt::format("has instrument {} for {}", played.slot, note.slot);
  if (played.level < level(-tolerance.velocity) || played.level > level(tolerance.velocity))
    return fmt::format("has level {} for {}", played.level, level(0));
  if (note.end() + expected.slack < until && std::abs(played.held - note.length) > expected.slack)
    return fmt::format("is held for {} ticks of {}", played.held, note.length);
  return "";
}

Failure not_as_planned(int group, int lane, Tick tick, std::string_view what) {
  return fail(
      "the result does not play as planned, so nothing is written: in channel {}, layer {}, the note at tick {} {}. "
      "This is a fault in Reprise; please report it with the input",
      group, lane, tick, what);
}

}  // namespace

Result<int> verify(const Plan& plan, ByteView sequence, const Backend& backend, const Tolerance& tolerance) {
  const Tick until = plan.end + (plan.loop_start ? plan.period() : 1);
  TRY(const std::vector<PlayedNote> all, backend.play(sequence, until));
  std::map<std::pair<int, int>, std::vector<PlayedNote>> by_lane;
  for (const PlayedNote& note : all) by_lane[{note.group, note.lane}].push_back(note);
  int notes = 0;
  for (const Group& group : plan.groups) {
    for (int lane = 0; lane < std::ssize(group.lanes); ++lane) {
      const std::vector<Expected> expected = expected_of(plan, group.lanes[lane], backend.traits(), tolerance);
      std::vector<PlayedNote>& played = by_lane[{group.number, lane}];
      for (std::size_t i = 0; i < expected.size(); ++i) {
        const std::string wrong =
            i < played.size() ? difference(expected[i], played[i], backend, tolerance, until) : "is missing";
        if (!wrong.empty()) return not_as_planned(group.number, lane, expected[i].note.start, wrong);
      }
      played.erase(played.begin(), played.begin() + std::ssize(expected));
      notes += static_cast<int>(group.lanes[lane].size());
    }
  }
  for (const auto& [place, left] : by_lane) {
    if (!left.empty()) return not_as_planned(place.first, place.second, left[0].start, "is not in the music");
  }
  return notes;
}

int count_voices(const Plan& plan, int voices, Reports& reports) {
  std::vector<const PlannedNote*> notes;
  for (const Group& group : plan.groups) {
    for (const Lane& lane : group.lanes) {
      for (const PlannedNote& note : lane) notes.push_back(&note);
    }
  }
  std::ranges::stable_sort(notes, {}, &PlannedNote::start);
  std::priority_queue<Tick, std::vector<Tick>, std::greater<>> ends;
  int peak = 0;
  for (const PlannedNote* note : notes) {
    while (!ends.empty() && ends.top() <= note->start) ends.pop();
    ends.push(note->end());
    peak = std::max(peak, static_cast<int>(ends.size()));
    if (std::ssize(ends) <= voices) continue;
    reports.add(Reports::warning, "voices",
                fmt::format("a note finds all {} voices in use, so the game steals one or drops it", voices),
                plan.parts[note->part].name, note->start);
  }
  return peak;
}

}  // namespace reprise::compiler
