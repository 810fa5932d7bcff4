#include "compile/sharing.h"

#include <cmath>
#include <set>

#include "base/portable_math.h"

namespace reprise::compiler {
namespace {

/// 1 while any note of the part sounds.
Curve sounding(const PlannedPart& part) {
  Curve curve;
  Tick until = 0;
  for (const PlannedNote& note : part.notes) {
    if (note.start > until) curve.set(until, 0);
    curve.set(note.start, 1);
    until = std::max(until, note.end());
  }
  curve.set(until, 0);
  return curve;
}

std::span<const Curve::Point> points_within(const Curve& curve, Tick from, Tick to) {
  return {std::ranges::upper_bound(curve.points, from, {}, &Curve::Point::at),
          std::ranges::lower_bound(curve.points, std::max(to, from + 1), {}, &Curve::Point::at)};
}

/// Leaves in the volume curve only what moves during notes, so that most parts have none.
PlannedPart folded(PlannedPart part, int drums_slot) {
  Curve motion{1};
  for (auto first = part.notes.begin(); first != part.notes.end();) {
    auto last = first + 1;
    Tick end = first->end();
    for (; last != part.notes.end() && last->start < end; ++last) end = std::max(end, last->end());
    const auto points = points_within(part.volume, first->start, end);
    float peak = std::max(part.volume.at(first->start), 1e-6F);
    for (const Curve::Point& point : points) peak = std::max(peak, point.value);
    motion.set(first->start, part.volume.at(first->start) / peak);
    for (const Curve::Point& point : points) motion.set(point.at, point.value / peak);
    for (; first != last; ++first) {
      first->velocity = std::min(math::round(first->velocity * std::sqrt(peak)), full_velocity);
      if (first->slot != drums_slot && !first->pan) first->pan = part.pan.at(first->start);
    }
  }
  part.volume = std::move(motion);
  part.pans_by_note.initial = part.notes[0].pan ? 1 : 0;
  return part;
}

/// How far the guest's notes would be from their own curves under the host's, and whether they need another layer.
double quarrel(const PlannedPart& host, const PlannedPart& guest) {
  const Curve busy = sounding(host);
  double sum = 0;
  for (const PlannedNote& note : guest.notes) {
    for (const Tick at : {note.start, note.start + note.length / 2, note.end() - 1}) {
      if (busy.at(at) == 0) continue;
      sum += note.length * (0.01 + 4 * std::abs(host.bend.at(at) - guest.bend.at(at)) +
                            std::abs(host.volume.at(at) - guest.volume.at(at)) +
                            std::abs(host.vibrato_depth.at(at) - guest.vibrato_depth.at(at)) +
                            std::abs(host.send.at(at) - guest.send.at(at)) / 4);
    }
  }
  return sum + static_cast<double>(host.notes.size()) / 100;
}

/// The host's curve while it sounds, else the guest's.
Curve taking_turns(const Curve& busy, const Curve& host, const Curve& guest) {
  std::set<Tick> times{0};
  for (const Curve* curve : {&busy, &host, &guest}) {
    for (const Curve::Point& point : curve->points) times.insert(point.at);
  }
  Curve merged{host.initial};
  for (const Tick at : times) merged.set(at, (busy.at(at) != 0 ? host : guest).at(at));
  return merged;
}

void merge(PlannedPart& host, const PlannedPart& guest) {
  const Curve busy = sounding(host);
  for (Curve PlannedPart::* curve :
       {&PlannedPart::bend, &PlannedPart::volume, &PlannedPart::send, &PlannedPart::vibrato_depth})
    host.*curve = taking_turns(busy, host.*curve, guest.*curve);
  host.pan = host.notes[0].pan ? Curve{} : taking_turns(busy, host.pan, guest.pan);
  host.notes.insert(host.notes.end(), guest.notes.begin(), guest.notes.end());
  std::ranges::stable_sort(host.notes, {}, &PlannedNote::start);
}

}  // namespace

void share_channels(Plan& plan, std::size_t most, int drums_slot, Reports& reports) {
  if (plan.parts.size() <= most) return;
  std::vector<PlannedPart> folds;
  folds.reserve(plan.parts.size());
  for (const PlannedPart& part : plan.parts) folds.push_back(folded(part, drums_slot));
  const auto is_kit = [&](const PlannedPart& part) { return part.notes[0].slot == drums_slot; };
  while (folds.size() > most) {
    // Parts that move least have least to lose.
    const bool has_lone_kit = std::ranges::count_if(folds, is_kit) == 1;
    const bool has_lone_tune = std::ranges::count_if(folds, is_kit) == std::ssize(folds) - 1;
    const auto guest = std::ranges::min_element(folds, {}, [&](const PlannedPart& part) -> std::size_t {
      if (is_kit(part) ? has_lone_kit : has_lone_tune) return SIZE_MAX;
      return part.notes.size() + 10 * (part.bend.points.size() + part.volume.points.size());
    });
    std::vector<double> costs;
    costs.reserve(folds.size());
    for (const PlannedPart& part : folds)
      costs.push_back(&part == &*guest || is_kit(part) != is_kit(*guest) ? HUGE_VAL : quarrel(part, *guest));
    const auto host = std::ranges::min_element(costs) - costs.begin();
    reports.add(Reports::loss, "shared-channel",
                "there are more parts than channels, so one shares another's bends and fades", guest->name,
                guest->notes[0].start);
    merge(folds[host], *guest);
    plan.parts[host] = folds[host];
    plan.parts.erase(plan.parts.begin() + (guest - folds.begin()));
    folds.erase(guest);
  }
}

}  // namespace reprise::compiler
