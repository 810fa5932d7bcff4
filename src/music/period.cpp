#include "music/period.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace reprise {
namespace {

/// For each lag, the normalised correlation of the first half of `frames` with what follows at that lag.
std::vector<double> likeness_by_lag(std::span<const double> frames) {
  const std::size_t window = frames.size() / 2;
  const auto head = frames.first(window);
  const double head_energy = std::inner_product(head.begin(), head.end(), head.begin(), 1.0);
  std::vector<double> likeness;
  double energy = head_energy;
  for (std::size_t lag = 0; lag < window; ++lag) {
    const double product = std::inner_product(head.begin(), head.end(), frames.subspan(lag).begin(), 0.0);
    likeness.push_back(product / std::sqrt(head_energy * std::max(energy, 1.0)));
    energy += frames[lag + window] * frames[lag + window] - frames[lag] * frames[lag];
  }
  return likeness;
}

/// A short period lies well between two frames. Its place is that of a parabola through the peak and its neighbours,
/// and its height that of a cosine, which a parabola falls short of.
Period refined_peak(std::span<const double> likeness, std::size_t lag) {
  const double top = likeness[lag];
  const double slope = (likeness[lag + 1] - likeness[lag - 1]) / 2;
  const double sides = (likeness[lag + 1] + likeness[lag - 1]) / 2;
  const double frames = static_cast<double>(lag) + slope / (2 * (top - sides));
  if (std::abs(sides) >= top) return {frames, top};
  const double sine_squared = 1 - sides * sides / (top * top);
  return {frames, std::min(std::sqrt(top * top + slope * slope / sine_squared), 1.0)};
}

}  // namespace

Period period_of(std::span<const double> frames) {
  constexpr double nearly = 0.95;
  const std::vector<double> likeness = likeness_by_lag(frames);
  std::vector<Period> peaks;
  bool has_dipped = false;  // before that, a low sound is only still like itself
  for (std::size_t lag = 1; lag + 1 < likeness.size(); ++lag) {
    has_dipped = has_dipped || likeness[lag] < 0;
    if (has_dipped && likeness[lag] > likeness[lag - 1] && likeness[lag] >= likeness[lag + 1])
      peaks.push_back(refined_peak(likeness, lag));
  }
  if (peaks.empty()) return {};
  const double best = std::ranges::max(peaks, {}, &Period::likeness).likeness;
  if (best <= 0) return {};
  return *std::ranges::find_if(peaks, [&](const Period& peak) { return peak.likeness >= nearly * best; });
}

}  // namespace reprise
