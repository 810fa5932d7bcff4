#include "music/survey.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/strings.h"

namespace reprise {

const Meter& Bars::meter_at(Tick tick) const {
  return *std::prev(std::ranges::upper_bound(meters_, std::max(tick, 0), {}, &Meter::tick));
}

Meter& Bars::change_at(Tick tick) {
  if (const Meter last = meters_.back(); tick > last.tick) {
    const int bars_begun = (tick - last.tick + last.bar_ticks() - 1) / last.bar_ticks();
    meters_.push_back({tick, last.bar + bars_begun, last.beats, last.beat_ticks});
  }
  return meters_.back();
}

void Bars::set_signature(Tick tick, int beats, Tick beat_ticks) {
  if (beats <= 0 || beat_ticks <= 0) return;
  Meter& meter = change_at(tick);
  meter.beats = beats;
  meter.beat_ticks = beat_ticks;
}

void Bars::set_number(Tick tick, int bar) {
  if (place_of(tick).bar != bar || round_up(tick) != tick) change_at(tick).bar = bar;
}

Bars::Place Bars::place_of(Tick tick) const {
  const Meter& meter = meter_at(tick);
  const Tick since = std::max(0, tick - meter.tick);
  return {meter.bar + since / meter.bar_ticks(), 1 + since % meter.bar_ticks() / meter.beat_ticks};
}

std::string Bars::describe(Tick tick) const {
  const Place place = place_of(tick);
  return fmt::format("bar {}, beat {}", place.bar, place.beat);
}

std::optional<Tick> Bars::start_of(int bar) const {
  for (const Meter& meter : meters_) {
    const std::int64_t tick = meter.tick + (std::int64_t{bar} - meter.bar) * meter.bar_ticks();
    if (tick >= meter.tick && tick < INT32_MAX && &meter_at(static_cast<Tick>(tick)) == &meter) return tick;
  }
  return std::nullopt;
}

Tick Bars::round_up(Tick tick) const {
  const Meter& meter = meter_at(tick);
  const Tick line = tick + (meter.bar_ticks() - (tick - meter.tick) % meter.bar_ticks()) % meter.bar_ticks();
  return &meter == &meters_.back() ? line : std::min(line, (&meter + 1)->tick);
}

Tick Survey::end_tick(int passes) const {
  const std::int64_t more = loop_start ? std::int64_t{passes - 1} * (end.tick - loop_start->tick) : 0;
  return static_cast<Tick>(std::min<std::int64_t>(end.tick + more, INT32_MAX));
}

void note_once(std::vector<Finding>& findings, Finding finding) {
  const auto same = [&](const Finding& other) { return other.code == finding.code && other.track == finding.track; };
  if (std::ranges::none_of(findings, same)) findings.push_back(std::move(finding));
}

std::string describe(const Finding& finding) {
  std::vector<std::string> place;
  if (finding.track) place.push_back(fmt::format("track {}", *finding.track));
  if (finding.bar) place.push_back(fmt::format("bar {}", *finding.bar));
  if (finding.offset) place.push_back(fmt::format("offset 0x{:X}", *finding.offset));
  return place.empty() ? finding.message : fmt::format("{}: {}", join(place), finding.message);
}

}  // namespace reprise
