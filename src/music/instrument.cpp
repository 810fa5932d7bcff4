#include "music/instrument.h"

#include <algorithm>
#include <cmath>

#include "base/bits.h"
#include "base/portable_math.h"
#include "base/writer.h"

namespace reprise {
namespace {

/// Reads a sample between its frames, through a Hann-windowed sinc that is widened to stop aliasing.
class SincReader {
 public:
  explicit SincReader(double step) : stretch_(std::max(1.0, step)) {
    kernel_[0] = 1;
    for (int i = 1; i < reach * resolution; ++i) {
      const double x = static_cast<double>(i) / resolution;
      kernel_[i] = math::sine(x / 2) / (math::pi * x) * (0.5 + 0.5 * math::sine(0.25 + x / (2 * reach)));
    }
  }

  double read(const Sample& sample, double position) const {
    const double scale = resolution / stretch_;
    const auto last = static_cast<std::int64_t>(std::floor(position + reach * stretch_));
    double sum = 0;
    for (auto i = static_cast<std::int64_t>(std::ceil(position - reach * stretch_)); i <= last; ++i) {
      const double place = std::abs(static_cast<double>(i) - position) * scale;
      const auto below = static_cast<std::size_t>(place);
      const double between = place - static_cast<double>(below);
      sum += frame_at(sample, i) * (kernel_[below] + between * (kernel_[below + 1] - kernel_[below]));
    }
    return sum / stretch_;
  }

 private:
  static constexpr int reach = 8;  // zero crossings on each side
  static constexpr int resolution = 64;

  double stretch_;
  std::array<double, reach * resolution + 2> kernel_{};
};

}  // namespace

double frame_at(const Sample& sample, std::int64_t index) {
  const auto size = std::ssize(sample.pcm);
  if (index < 0 || (index >= size && sample.loop_start.value_or(SIZE_MAX) >= sample.pcm.size())) return 0;
  if (index >= size) {
    const auto start = static_cast<std::int64_t>(*sample.loop_start);
    index = start + (index - start) % (size - start);
  }
  return sample.pcm[index];
}

double VolumeEnvelope::level_at(double seconds) const {
  Point from{0, 0};
  for (const Point& to : points) {
    if (seconds < to.seconds) {
      return from.level + (to.level - from.level) * (seconds - from.seconds) / (to.seconds - from.seconds);
    }
    from = to;
  }
  return from.level;
}

VolumeEnvelope::Point VolumeEnvelope::peak() const {
  if (points.empty()) return {0, 0};
  const double top = std::ranges::max(points, {}, &Point::level).level;
  return {std::ranges::find_if(points, [&](const Point& point) { return point.level >= 0.95 * top; })->seconds, top};
}

double Zone::rate_at(double key) const { return sample->rate * math::ratio_of(key - root); }

Sample fit_to_blocks(const Sample& sample, double max_rate, std::size_t block, double gain) {
  constexpr double widest_step = 256;
  const auto blocks_for = [&](double frames) { return round_up(static_cast<std::size_t>(std::ceil(frames)), block); };
  double step = std::clamp(sample.rate / max_rate, 1.0, widest_step);
  Sample fitted{.name = sample.name};
  if (sample.loop_start) {
    // A short loop is repeated first, so that stretching it to whole blocks barely changes its rate.
    const std::size_t once = sample.pcm.size() - *sample.loop_start;
    const auto loop =
        static_cast<double>(round_up(std::max(once, blocks_for(16 * step * static_cast<double>(block))), once));
    const std::size_t length = static_cast<std::size_t>(loop / step) / block * block;
    step = loop / static_cast<double>(length);
    fitted.loop_start = blocks_for(static_cast<double>(*sample.loop_start) / step);
    fitted.pcm.resize(*fitted.loop_start + length);
  } else {
    fitted.pcm.resize(std::max(block, blocks_for(static_cast<double>(sample.pcm.size()) / step)));
  }
  fitted.rate = sample.rate / step;
  const SincReader reader(step);
  for (std::size_t i = 0; i < fitted.pcm.size(); ++i) {
    const double position = static_cast<double>(i) * step;
    const double value = step == 1 ? frame_at(sample, static_cast<std::int64_t>(i)) : reader.read(sample, position);
    fitted.pcm[i] = saturate(math::round(value * gain));
  }
  return fitted;
}

}  // namespace reprise
