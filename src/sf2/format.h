// The records and units of SoundFont 2.04, as the reader and the writer share them.
#pragma once

#include <cstdint>

#include "base/portable_math.h"

namespace reprise::sf2 {

enum Generator : std::uint16_t {
  start_offset = 0,
  end_offset = 1,
  loop_start_offset = 2,
  loop_end_offset = 3,
  start_coarse_offset = 4,
  end_coarse_offset = 12,
  reverb_send = 16,
  pan = 17,
  volume_delay = 33,
  volume_attack = 34,
  volume_hold = 35,
  volume_decay = 36,
  volume_sustain = 37,
  volume_release = 38,
  key_to_hold = 39,
  key_to_decay = 40,
  instrument_id = 41,
  key_range = 43,
  velocity_range = 44,
  loop_start_coarse_offset = 45,
  fixed_key = 46,
  attenuation = 48,
  loop_end_coarse_offset = 50,
  coarse_tune = 51,
  fine_tune = 52,
  sample_id = 53,
  sample_modes = 54,
  scale_tuning = 56,
  root_key = 58,
  generator_count = 61,
};

constexpr std::size_t name_size = 20;
constexpr std::size_t pair_size = 4;   // of a bag or a generator
constexpr int silence = 1440;          // centibels
constexpr int shortest_time = -12000;  // timecents
constexpr int longest_time = 8000;

/// A decay or release time is that of a fall by this many decibels. The standard says 100; synthesizers take 96.
constexpr double envelope_range = 96;
/// Synthesizers follow the first hardware, which applies only this share of an attenuation.
constexpr double attenuation_share = 0.4;
/// The fall that VolumeEnvelope::release times.
constexpr double release_decibels = 12;

inline double seconds_of(int timecents) { return math::exp2(timecents / 1200.0); }

}  // namespace reprise::sf2
