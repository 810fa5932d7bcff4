#include "akao/envelopes.h"

#include <algorithm>
#include <cmath>

#include "base/portable_math.h"
#include "spu/spu.h"

namespace reprise::akao {
namespace {

using spu::Adsr;

constexpr int longest_frames = 30 * spu::sample_rate;
constexpr int held_rate = 127;

double seconds(int frames) { return static_cast<double>(frames) / spu::sample_rate; }

/// How long a linear ramp over the whole range takes at `rate`; an exponential one falls by a factor of e in that time.
double ramp_seconds(int rate) {
  return math::exp2((rate >> 2) - 11) * spu::Envelope::full / (8 - (rate & 3)) / spu::sample_rate;
}

/// The rate, among multiples of `stride`, whose ramp is nearest to `time`.
int rate_for(double time, int stride, int most) {
  int rate = 0;
  while (rate < most && ramp_seconds(rate * stride) * ramp_seconds((rate + 1) * stride) < time * time) ++rate;
  return rate;
}

double release_of(Adsr adsr) {
  const double ramp = ramp_seconds(4 * adsr.get(Adsr::release_rate));
  return ramp * (adsr.get(Adsr::release_exponential) != 0 ? 1.27 : 0.75);
}

}  // namespace

VolumeEnvelope envelope_of(Adsr adsr) {
  VolumeEnvelope shape{.points = {}, .release = release_of(adsr)};
  spu::Envelope envelope;
  envelope.key_on();
  for (int frame = 0; frame < longest_frames && (frame < spu::sample_rate || envelope.level() > 0);) {
    frame += envelope.advance(adsr, longest_frames - frame).frames;
    const VolumeEnvelope::Point point{seconds(frame), static_cast<double>(envelope.level()) / spu::Envelope::full};
    // An exponential comes in hundreds of runs; a point for each step of 1 dB is plenty.
    const std::size_t count = shape.points.size();
    if (count > 2 && std::abs(point.level - shape.points[count - 2].level) < 0.11 * point.level)
      shape.points.pop_back();
    shape.points.push_back(point);
  }
  return shape;
}

Adsr nearest_adsr(const VolumeEnvelope& envelope) {
  constexpr double early = 0.3;  // seconds after the peak
  constexpr double late = 4;
  constexpr double nepers_per_octave = 0.693;
  const VolumeEnvelope::Point peak = envelope.peak();
  const auto left_after = [&](double time) {
    return std::max(envelope.level_at(peak.seconds + time) / std::max(peak.level, 1e-6), 1e-3);
  };
  const auto fall_time = [&](double time) {
    return time / std::max(1e-6, -nepers_per_octave * math::log2(left_after(time)));
  };

  Adsr adsr;
  adsr.set(Adsr::attack_rate, rate_for(peak.seconds, 1, held_rate - 1));
  adsr.set(Adsr::sustain_falls, 1);
  adsr.set(Adsr::sustain_exponential, 1);
  if (left_after(late) > 0.9 * left_after(late / 2) && left_after(late) > 0.05) {  // it settles
    adsr.set(Adsr::decay_rate, rate_for(fall_time(early), 4, 15));
    adsr.set(Adsr::sustain_level, std::clamp(math::round(left_after(late) * 16) - 1, 0, 15));
    adsr.set(Adsr::sustain_rate, held_rate);
  } else {
    adsr.set(Adsr::decay_rate, 15);
    adsr.set(Adsr::sustain_level, 15);
    adsr.set(Adsr::sustain_rate, rate_for(fall_time(left_after(early) < 0.5 ? early : 1), 1, held_rate));
  }
  adsr.set(Adsr::release_exponential, 1);
  adsr.set(Adsr::release_rate, rate_for(envelope.release / 1.27, 4, 30));
  return adsr;
}

}  // namespace reprise::akao
