#include "sf2/envelope.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "sf2/format.h"

namespace reprise::sf2 {
namespace {

constexpr int probe_count = 24;
constexpr double quietest = 1e-3;

struct Probe {
  double time;  // from the peak
  double fall;  // decibels
  double weight;
};
using Probes = std::array<Probe, probe_count>;

/// Closer together early, where every note is heard; and what is quiet counts for less.
Probes probe(const VolumeEnvelope& original, VolumeEnvelope::Point peak, double horizon) {
  Probes probes{};
  for (int i = 0; i < probe_count; ++i) {
    const double along = static_cast<double>(i) / (probe_count - 1);
    const double time = horizon * along * along;
    const double level = std::max(original.level_at(peak.seconds + time) / peak.level, quietest);
    probes[i] = {time, -math::decibels(level), level};
  }
  return probes;
}

/// Least squares for a curve that is flat up to probe `first`, straight up to probe `last`, and flat again.
Envelope fit_between(const Probes& probes, int first, int last) {
  const double hold = probes[first].time;
  const double span = probes[last].time - hold;
  double weight = 0;
  double x = 0;
  double y = 0;
  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (const Probe& probe : probes) {
    const double falling = std::clamp(probe.time - hold, 0.0, span);
    weight += probe.weight;
    x += probe.weight * falling;
    y += probe.weight * probe.fall;
    xx += probe.weight * falling * falling;
    xy += probe.weight * falling * probe.fall;
    yy += probe.weight * probe.fall * probe.fall;
  }
  double slope = std::max(0.0, (weight * xy - x * y) / (weight * xx - x * x));
  double offset = (y - slope * x) / weight;
  if (offset < 0) {  // a SoundFont cannot amplify
    offset = 0;
    slope = std::max(0.0, xy / xx);
  }
  const double squares =
      yy + offset * offset * weight + slope * slope * xx + 2 * (offset * slope * x - offset * y - slope * xy);
  return {.gain = offset, .hold = hold, .slope = slope, .floor = slope * span, .error = squares / weight};
}

}  // namespace

Envelope fit_envelope(const VolumeEnvelope& original, double horizon) {
  constexpr double shortest_horizon = 0.25;
  constexpr double negligible = 0.05;  // decibels
  const VolumeEnvelope::Point peak = original.peak();
  if (peak.level <= 0) return {.gain = 0};
  horizon = std::max(horizon - peak.seconds, shortest_horizon);
  const Probes probes = probe(original, peak, horizon);
  Envelope best = fit_between(probes, 0, probe_count - 1);
  bool levels_off = false;
  for (int first = 0; first < probe_count - 1; first += 2) {
    for (int last = first + 1; last < probe_count; ++last) {
      const Envelope fit = fit_between(probes, first, last);
      if (fit.error + negligible * negligible >= best.error) continue;
      best = fit;
      levels_off = last < probe_count - 1;
    }
  }
  // Whoever holds a note for longer than the song does should hear it end where the original does.
  const double final_level = original.points.back().level / peak.level;
  const double final_fall = final_level > quietest ? -math::decibels(final_level) - best.gain : envelope_range;
  if (!levels_off || probes.back().fall >= -math::decibels(2 * quietest)) best.floor = std::max(best.floor, final_fall);
  if (best.slope == 0) best.floor = 0;
  best.gain = peak.level * (best.gain < negligible ? 1 : math::gain_of(-best.gain));
  best.attack = peak.seconds;
  best.error = std::sqrt(std::max(best.error, 0.0));
  return best;
}

}  // namespace reprise::sf2
