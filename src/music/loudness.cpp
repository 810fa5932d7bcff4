#include "music/loudness.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/portable_math.h"

namespace reprise {
namespace {

constexpr double full_scale = 32768;
constexpr double offset_lu = -0.691;  // makes a tone of 997 Hz read as its level
constexpr double absolute_gate_lufs = -70;
constexpr double relative_gate = 0.1;  // of the mean power: 10 LU below it
constexpr std::size_t steps_per_block = 4;

double lufs_of(double power) { return offset_lu + math::decibels(std::max(power, 1e-20)) / 2; }

/// The bilinear transform's warping of a corner frequency.
double warped(double hertz, double sample_rate) {
  const double turns = hertz / sample_rate / 2;
  return math::sine(turns) / math::sine(turns + 0.25);
}

/// 0 if none is above the gate.
double mean_above(std::span<const double> blocks, double gate) {
  double sum = 0;
  int count = 0;
  for (const double power : blocks) {
    if (power <= gate) continue;
    sum += power;
    ++count;
  }
  return sum / std::max(count, 1);
}

}  // namespace

double power_of_lufs(double lufs) { return math::gain_of(2 * (lufs - offset_lu)); }

std::optional<double> integrated_lufs(std::span<const double> powers) {
  std::vector<double> blocks;
  for (std::size_t first = 0; first == 0 || first + steps_per_block <= powers.size(); ++first) {
    const auto steps = powers.subspan(first, std::min(steps_per_block, powers.size()));
    blocks.push_back(std::accumulate(steps.begin(), steps.end(), 0.0) / steps_per_block);
  }
  const double absolute_gate = power_of_lufs(absolute_gate_lufs);
  const double ungated = mean_above(blocks, absolute_gate);
  if (ungated == 0) return std::nullopt;
  return lufs_of(mean_above(blocks, std::max(absolute_gate, relative_gate * ungated)));
}

// The standard gives coefficients for 48 kHz only. These are the analogue filters that they come from.
KWeighting::KWeighting(double sample_rate) {
  constexpr double shelf_hertz = 1681.974451;
  constexpr double shelf_quality = 0.707175237;
  constexpr double treble_gain = 1.584864701;
  constexpr double middle_gain = 1.258720930;
  constexpr double high_pass_hertz = 38.13547088;
  constexpr double high_pass_quality = 0.500327037;

  double k = warped(shelf_hertz, sample_rate);
  double damping = k / shelf_quality;
  double scale = 1 + damping + k * k;
  shelf_ = {.b = {(treble_gain + middle_gain * damping + k * k) / scale, 2 * (k * k - treble_gain) / scale,
                  (treble_gain - middle_gain * damping + k * k) / scale},
            .a = {2 * (k * k - 1) / scale, (1 - damping + k * k) / scale}};

  k = warped(high_pass_hertz, sample_rate);
  damping = k / high_pass_quality;
  scale = 1 + damping + k * k;
  high_pass_ = {.b = {1, -2, 1}, .a = {2 * (k * k - 1) / scale, (1 - damping + k * k) / scale}};
}

LoudnessMeter::LoudnessMeter(int sample_rate)
    : sides_{KWeighting(sample_rate), KWeighting(sample_rate)},
      step_frames_(math::round(sample_rate * loudness_step_seconds)) {}

void LoudnessMeter::add(std::span<const std::int16_t> samples) {
  // In silence the filters would decay into denormal numbers, which are slow. The high-pass removes this again.
  constexpr double bias = 1e-6;
  for (std::size_t i = 0; i + 1 < samples.size(); i += 2) {
    const double left = sides_[0](samples[i] + bias);
    const double right = sides_[1](samples[i + 1] + bias);
    energy_ += left * left + right * right;
    peak_ = std::max({peak_, std::abs(samples[i]), std::abs(samples[i + 1])});
    if (++frames_ < step_frames_) continue;
    powers_.push_back(energy_ / (full_scale * full_scale * step_frames_));
    energy_ = 0;
    frames_ = 0;
  }
}

Loudness LoudnessMeter::result() const { return {integrated_lufs(powers_), peak_ / full_scale}; }

double loudness_of(const Zone& zone, int key, double seconds) {
  constexpr int rate = 16000;  // what lies above half of this is folded down, and keeps its power
  const double step = zone.rate_at(key) / rate;
  const int frames = math::round(seconds * rate);
  KWeighting weighting(rate);
  double energy = 0;
  for (int i = 0; i < frames; ++i) {
    const double level = zone.gain * zone.envelope.level_at(static_cast<double>(i) / rate);
    const double value = weighting(level * frame_at(*zone.sample, static_cast<std::int64_t>(i * step)));
    energy += value * value;
  }
  return lufs_of(energy / (full_scale * full_scale * frames));
}

}  // namespace reprise
