#include "audioseq/envelope_fit.h"

#include <algorithm>
#include <cmath>

#include "audioseq/envelope.h"
#include "base/portable_math.h"

namespace reprise::audioseq {
namespace {

constexpr double units_per_second = 240;

/// From full level to a quarter of its amplitude.
double release_seconds(const Dialect& dialect, int release) {
  const Timing& timing = dialect.home_timing;
  const double full = dialect.envelope.scale == EnvelopeRules::Scale::whole ? INT16_MAX : 1;
  const double share_lost = dialect.levels.squares_volume() ? 0.75 : 0.5;  // the other laws square the level
  const double updates = full * share_lost / fall_of(dialect.envelope, timing.updates_per_field, release);
  return updates / (timing.updates_per_field * timing.fields_per_second());
}

}  // namespace

EnvelopePoints fit_envelope(const Dialect& dialect, const Zone& zone) {
  EnvelopePoints points;
  int elapsed = 0;
  for (const VolumeEnvelope::Point& point : zone.envelope.points) {
    if (points.empty() && point.level == 0) continue;
    const int time = std::clamp(math::round(point.seconds * units_per_second) - elapsed, 1, INT16_MAX);
    const double root = std::sqrt(std::clamp(point.level * zone.gain, 0.0, 1.0));
    // Europe's driver squares a point as it reads it, and the level again.
    const bool squares_twice = dialect.levels.law == LevelRules::Law::quiet;
    const int value = math::round(INT16_MAX * (squares_twice ? std::sqrt(root) : root));
    points.push_back({static_cast<std::int16_t>(time), static_cast<std::int16_t>(value)});
    elapsed += time;
  }
  points.push_back({EnvelopePoint::hold, 0});
  return points;
}

std::uint8_t fit_release(const Dialect& dialect, const Zone& zone) {
  int best = 1;
  const auto error = [&](int release) { return std::abs(release_seconds(dialect, release) - zone.envelope.release); };
  for (int release = 2; release <= UINT8_MAX; ++release) {
    if (error(release) < error(best)) best = release;
  }
  return static_cast<std::uint8_t>(best);
}

}  // namespace reprise::audioseq
