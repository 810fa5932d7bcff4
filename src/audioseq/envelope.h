// A voice's level over time: straight lines through a list of points, then a steady fall after key-off.
#pragma once

#include "audioseq/state.h"

namespace reprise::audioseq {

class Envelope {
 public:
  /// Is off. `dialect` must outlive it.
  Envelope(const Dialect& dialect, int updates_per_field) : dialect_(&dialect), updates_per_field_(updates_per_field) {}

  void start(EnvelopeSource source);
  /// One update. `sequence` is where the envelope may lie. Returns the level on the dialect's own scale.
  float advance(ByteView sequence);
  /// The same, but returns what that level multiplies a note of full velocity by.
  float step(ByteView sequence);

  /// These two take hold at the end of the next step. `sustain` is the channel's.
  void key_off(int release, int sustain);
  void cut();

  bool is_off() const { return stage_ == Stage::off; }
  bool is_silent() const { return level_ == 0; }

 private:
  enum class Stage : std::uint8_t { off, first_point, next_point, ramp, hold, decay, sustain, release };

  const EnvelopeRules& rules() const { return dialect_->envelope; }
  bool is_whole() const { return rules().scale == EnvelopeRules::Scale::whole; }
  void rewind();
  void read_point(ByteView sequence);
  void start_ramp(EnvelopePoint point);
  void climb();
  void fall();
  void take_requests();

  const Dialect* dialect_;
  int updates_per_field_;
  EnvelopeSource source_;
  Stage stage_ = Stage::off;
  bool wants_decay_ = false;
  bool wants_release_ = false;
  int point_ = 0;
  int updates_left_ = 0;
  // On the whole scale these are whole numbers, which a float holds exactly.
  float level_ = 0;
  float slope_ = 0;
  float fall_ = 0;
  float sustain_ = 0;
  std::int32_t fine_level_ = 0;  // the whole scale's ramps are in 16.16
  std::int32_t fine_slope_ = 0;
};

/// What the level, on the dialect's own scale, loses in each update after key-off. 0 for a release that never falls.
float fall_of(const EnvelopeRules& rules, int updates_per_field, int release);

/// The amplitude of a note of that Levels::volume at that level of its envelope, on the scale of the dialect's law.
float amplitude_of(const LevelRules& rules, float volume, float level);

}  // namespace reprise::audioseq
