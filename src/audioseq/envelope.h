// A voice's level over time. Zelda's runs straight in amplitude, Mario's in the square root of it.
#pragma once

#include "audioseq/state.h"

namespace reprise::audioseq {

class Envelope {
 public:
  /// Is off.
  Envelope() = default;
  Envelope(Lineage lineage, int updates_per_field, EnvelopeSource source);

  /// The gain of the next update. `sequence` is where the envelope may lie.
  float step(ByteView sequence);

  /// These two take hold at the end of the next step. `sustain` is the channel's.
  void key_off(int release, int sustain);
  void cut();

  bool is_off() const { return stage_ == Stage::off; }
  bool is_silent() const { return level_ == 0; }

 private:
  enum class Stage : std::uint8_t { off, next_point, ramp, hold, decay, sustain, release };

  void read_point(ByteView sequence);
  void start_ramp(EnvelopePoint point);
  void fall();

  bool zelda_ = true;
  int updates_per_field_ = 1;
  EnvelopeSource source_;
  Stage stage_ = Stage::off;
  std::optional<Stage> requested_;
  int point_ = 0;
  int updates_left_ = 0;
  // Zelda counts from 0 to 1. Mario counts to 32767 in whole numbers, which a float holds exactly.
  float level_ = 0;
  float slope_ = 0;
  float fall_ = 0;
  float sustain_ = 0;
  std::int32_t fine_level_ = 0;  // Mario's ramps are in 16.16
  std::int32_t fine_slope_ = 0;
};

/// In each update Mario's level falls by this times the release.
constexpr int mario_release_unit = 24;

/// Video fields that Zelda's release takes from full level; 0 for one that never falls.
float zelda_release_fields(int release);

}  // namespace reprise::audioseq
