// Sound in a form that belongs to no console: decoded samples, key zones, tuning and envelopes.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace reprise {

constexpr int key_count = 128;
constexpr int middle_c = 60;

struct Sample {
  std::string name;
  std::vector<std::int16_t> pcm;
  double rate = 0;
  std::optional<std::size_t> loop_start;  // a loop always runs to the end
};

/// A sample as an endless signal: silent before its start, and looping or silent after its end.
double frame_at(const Sample& sample, std::int64_t index);

/// Amplitude over time, from 0 to 1.
struct VolumeEnvelope {
  struct Point {
    double seconds;
    double level;
    bool operator==(const Point&) const = default;
  };

  /// Straight lines from silence at key-on; the last level is held.
  std::vector<Point> points{{0, 1}};
  /// How long the release takes to fall by 12 dB: the part of it that is heard, whatever its curve.
  double release = 0.05;

  double level_at(double seconds) const;
  /// The end of the attack.
  Point peak() const;
  bool operator==(const VolumeEnvelope&) const = default;
};

struct Zone {
  int low = 0;
  int high = key_count - 1;
  std::shared_ptr<const Sample> sample;
  double root = middle_c;  // the key, with its fraction, at which the sample plays at its own rate
  VolumeEnvelope envelope;
  double gain = 1;

  /// Frames of the sample that pass in a second when `key` is played.
  double rate_at(double key) const;
};

struct Instrument {
  std::string name;
  std::vector<Zone> zones;
  bool is_kit = false;
};

/// The same sound at `max_rate` or less, with its length and loop on multiples of `block` frames, as ADPCM needs.
/// The result's rate says exactly how it was stretched.
Sample fit_to_blocks(const Sample& sample, double max_rate, std::size_t block, double gain = 1);

}  // namespace reprise
