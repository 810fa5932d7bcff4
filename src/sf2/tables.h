// A SoundFont's presets, instruments and sample headers, checked but not yet interpreted.
#pragma once

#include <array>
#include <optional>

#include "base/result.h"
#include "reprise/host.hpp"
#include "sf2/format.h"

namespace reprise::sf2 {

/// A zone of a preset or an instrument, laid over the global zone.
struct Region {
  std::array<std::int16_t, generator_count> values{};

  int operator[](Generator generator) const { return values[generator]; }
  std::size_t index(Generator generator) const { return static_cast<std::uint16_t>(values[generator]); }
  int low(Generator range) const { return values[range] & 0xFF; }
  int high(Generator range) const { return (values[range] >> 8) & 0xFF; }
};

struct PresetRecord {
  int bank = 0;
  int program = 0;
  std::vector<Region> regions;
};

struct SampleRecord {
  std::string name;
  std::int64_t start = 0;  // in frames of the sample chunk
  std::int64_t end = 0;
  std::int64_t loop_start = 0;
  std::int64_t loop_end = 0;
  std::uint32_t rate = 0;
  int root = 0;
  int correction = 0;  // cents
  bool playable = false;
};

/// Every region's index is valid, and leads to a sample that lies in the file.
struct Tables {
  std::string name;
  std::uint64_t samples_at = 0;
  std::int64_t frames = 0;
  std::vector<PresetRecord> presets;
  std::vector<std::vector<Region>> instruments;
  std::vector<SampleRecord> samples;
};

Result<Tables> read_tables(const File& file);

}  // namespace reprise::sf2
