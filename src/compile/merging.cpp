#include "compile/merging.h"

#include <tuple>

namespace reprise::compiler {
namespace {

template <class T>
using ByVelocity = std::array<T, full_velocity + 1>;

/// The velocity that can stand for most notes. One already in use is worth a few notes; ties go to the least change.
int best_velocity(const ByVelocity<int>& notes, const ByVelocity<bool>& in_use, int tolerance) {
  const auto merit = [&](int centre) {
    std::int64_t count = 0;
    std::int64_t change = 0;
    for (int v = std::max(1, centre - tolerance); v <= std::min(full_velocity, centre + tolerance); ++v) {
      count += notes[v];
      change += std::int64_t{notes[v]} * std::abs(v - centre);
    }
    return std::pair(count * (in_use[centre] && change <= count * tolerance / 2 ? 9 : 8), -change);
  };
  int best = 1;
  for (int centre = 2; centre <= full_velocity; ++centre) {
    if (merit(centre) > merit(best)) best = centre;
  }
  return best;
}

ByVelocity<int> palette_for(ByVelocity<int> notes, ByVelocity<bool>& in_use, int tolerance) {
  ByVelocity<int> palette{};
  notes[0] = 0;
  while (std::ranges::max(notes) > 0) {
    const int centre = best_velocity(notes, in_use, tolerance);
    in_use[centre] = true;
    for (int v = std::max(1, centre - tolerance); v <= std::min(full_velocity, centre + tolerance); ++v) {
      if (notes[v] > 0) palette[v] = centre;
      notes[v] = 0;
    }
  }
  return palette;
}

struct Span {
  Tick from;
  Tick to;
  int part;
};

/// When a group sounds, and for which part. A span is broken at the loop's start, so that values are looked at there.
std::vector<Span> spans_of(const Group& group, Tick loop_start, Tick end) {
  std::vector<Span> notes;
  for (const Lane& lane : group.lanes) {
    for (const PlannedNote& note : lane) {
      const Tick to = std::min(note.end(), end);
      if (note.start < loop_start) notes.push_back({note.start, std::min(to, loop_start), note.part});
      if (to > loop_start) notes.push_back({std::max(note.start, loop_start), to, note.part});
    }
  }
  std::ranges::stable_sort(notes, {}, &Span::from);
  std::vector<Span> spans;
  for (const Span& note : notes) {
    if (spans.empty() || note.from >= spans.back().to) {
      spans.push_back(note);
    } else {
      spans.back().to = std::max(spans.back().to, note.to);
    }
  }
  return spans;
}

std::optional<int> value_before(const std::vector<Step>& steps, Tick tick, std::optional<int> initial) {
  const auto after = std::ranges::lower_bound(steps, tick, {}, &Step::at);
  return after == steps.begin() ? initial : std::prev(after)->value;
}

/// `heard` is when the setting first matters inside the loop.
void restore(std::vector<Step>& steps, Tick heard, std::optional<int> initial) {
  const auto next = std::ranges::lower_bound(steps, heard, {}, &Step::at);
  const std::optional<int> value = value_before(steps, heard, initial);
  if (next != steps.end() && next->at != heard && value && *value != steps.back().value)
    steps.insert(next, {heard, *value});
}

}  // namespace

void merge_velocities(Plan& plan, int tolerance) {
  if (tolerance == 0) return;
  const auto each_note = [&](const auto& visit) {
    for (Group& group : plan.groups) {
      for (Lane& lane : group.lanes) std::ranges::for_each(lane, visit);
    }
  };
  std::vector<ByVelocity<int>> tables(plan.parts.size());
  each_note([&](const PlannedNote& note) { ++tables[note.part][note.velocity]; });
  ByVelocity<bool> in_use{};
  for (ByVelocity<int>& table : tables) table = palette_for(table, in_use, tolerance);
  each_note([&](PlannedNote& note) { note.velocity = tables[note.part][note.velocity]; });
}

std::vector<Step> follow(const Plan& plan, const Group& group, const Control& control, std::optional<Tick> loop_start) {
  constexpr Tick settled = ticks_per_quarter;
  std::vector<Step> steps;
  std::optional<int> current = control.initial;
  std::optional<Tick> heard_in_loop;
  const std::vector<Span> spans = spans_of(group, loop_start.value_or(0), plan.end);
  for (const Span& span : spans) {
    if (loop_start && !heard_in_loop && span.from >= *loop_start) heard_in_loop = span.from;
    const Curve& curve = control.curve(plan.parts[span.part]);
    auto next = std::ranges::upper_bound(curve.points, span.from, {}, &Curve::Point::at);
    for (Tick at = span.from; at < span.to;) {
      const int value = control.value_of(curve.at(at));
      const Tick since = next == curve.points.begin() ? 0 : std::prev(next)->at;
      const Tick until = next == curve.points.end() ? INT32_MAX : (next++)->at;
      if (value != current &&
          (!current || until - since >= settled || std::abs(value - *current) > control.tolerance)) {
        steps.push_back({at, value});
        current = value;
      }
      at = until;
    }
  }
  if (steps.size() == 1 && steps[0].at == spans.front().from) {
    steps[0].at = Step::setup;
  } else if (heard_in_loop) {
    restore(steps, *heard_in_loop, control.initial);
  }
  return steps;
}

std::vector<Step> follow_song(const Plan& plan, const Curve& curve, const std::function<int(float)>& value_of,
                              std::optional<Tick> loop_start, Tick until) {
  std::vector<Step> steps{{0, value_of(curve.at(0))}};
  const auto add = [&](Tick at, float value) {
    if (at > 0 && at < until && value_of(value) != steps.back().value) steps.push_back({at, value_of(value)});
  };
  for (const auto [at, value] : curve.points) {
    if (at < plan.end) add(at, value);
  }
  if (loop_start) {
    add(plan.end, curve.at(*plan.loop_start));
    for (const auto [at, value] : curve.points) {
      if (at > *plan.loop_start && at < plan.end) add(at + plan.period(), value);
    }
  }
  if (steps.size() == 1) {
    steps[0].at = Step::setup;
  } else if (loop_start) {
    restore(steps, *loop_start, std::nullopt);
  }
  return steps;
}

}  // namespace reprise::compiler
