#include "audioseq/envelope.h"

#include "base/bits.h"

namespace reprise::audioseq {
namespace {

constexpr float top_value = 32767;  // of a point
constexpr int quarters = 4;         // a point's time is in quarters of a video field
constexpr int most_go_tos = 16;     // in one update; an envelope that only jumps would hang the console

/// Video fields that a release takes from full level.
float table_release_fields(int release) {
  constexpr std::array fastest{0.75F, 0.66F, 0.5F, 0.33F, 0.25F};
  if (release < 16) return static_cast<float>(60 * (23 - release));
  if (release < 128) return static_cast<float>(4 * (143 - release));
  return release < 251 ? static_cast<float>(251 - release) : fastest[release - 251];
}

int updates_for(EnvelopeRules::Times rule, int updates_per_field, int time) {
  using enum EnvelopeRules::Times;
  const bool is_scaled = rule == quarter_fields || (rule == quarter_fields_from_4 && time >= quarters);
  return std::max(is_scaled ? time * updates_per_field / quarters : time, 1);
}

}  // namespace

float fall_of(const EnvelopeRules& rules, int updates_per_field, int release) {
  using enum EnvelopeRules::Release;
  if (release == 0) return 0;
  if (rules.release == table) return 1 / static_cast<float>(updates_per_field) / table_release_fields(release);
  const double unit = rules.release == per_field ? rules.release_unit / updates_per_field : rules.release_unit;
  return static_cast<float>(release) * static_cast<float>(unit);
}

float amplitude_of(const LevelRules& rules, float volume, float level) {
  constexpr float whole_level_unit = 0.000043498F;  // brings a full note to just under 32767
  if (rules.law == LevelRules::Law::wrapping) level *= whole_level_unit;
  return rules.squares_volume() ? volume * level : volume * level * level;
}

void Envelope::start(EnvelopeSource source) {
  source_ = source;
  stage_ = Stage::first_point;
  wants_decay_ = wants_release_ = false;
  if (!is_whole()) level_ = 0;  // else the voice's last level stands until the first step
}

float Envelope::advance(ByteView sequence) {
  if (stage_ == Stage::off) return is_whole() ? level_ : 0;
  if (stage_ == Stage::first_point) rewind();
  if (stage_ == Stage::next_point) read_point(sequence);
  if (stage_ == Stage::ramp) {
    climb();
  } else if (stage_ == Stage::decay || stage_ == Stage::release) {
    fall();
  } else if (stage_ == Stage::sustain && --updates_left_ == 0) {
    stage_ = Stage::release;
  }
  take_requests();
  return is_whole() ? level_ : std::clamp(level_, 0.0F, 1.0F);
}

float Envelope::step(ByteView sequence) {
  const LevelRules& law = dialect_->levels;
  const float full_velocity = law.squares_volume() ? 1 : top_velocity * top_velocity / top_value;
  return amplitude_of(law, full_velocity, advance(sequence));
}

void Envelope::rewind() {
  point_ = 0;
  stage_ = Stage::next_point;
  if (!is_whole()) return;
  level_ = 0;
  fine_level_ = 0;
}

void Envelope::read_point(ByteView sequence) {
  EnvelopePoint point = source_.point(point_, sequence);
  for (int i = 0; rules().goto_is_free && point.time == EnvelopePoint::go_to && i < most_go_tos; ++i) {
    point_ = point.value;
    point = source_.point(point_, sequence);
  }
  switch (point.time) {
    case EnvelopePoint::off: stage_ = Stage::off; break;
    case EnvelopePoint::hold: stage_ = Stage::hold; break;
    case EnvelopePoint::go_to: point_ = point.value; break;
    case EnvelopePoint::restart: stage_ = Stage::first_point; break;
    default: start_ramp(point);
  }
}

void Envelope::start_ramp(EnvelopePoint point) {
  updates_left_ = updates_for(rules().times, updates_per_field_, point.time);
  if (is_whole()) {
    fine_slope_ = wrap32((point.value - static_cast<std::int64_t>(level_)) << 16) / updates_left_;
  } else {
    const float root = static_cast<float>(point.value) / top_value;
    slope_ = (root * root - level_) / static_cast<float>(updates_left_);
  }
  stage_ = Stage::ramp;
  ++point_;
}

void Envelope::climb() {
  if (is_whole()) {
    fine_level_ = wrap32(std::int64_t{fine_level_} + fine_slope_);
    level_ = static_cast<float>(fine_level_ >> 16);
  } else {
    level_ += slope_;
  }
  if (--updates_left_ <= 0) stage_ = Stage::next_point;
}

void Envelope::fall() {
  constexpr int sustain_updates = 128;
  constexpr int whole_levels_per_update = 16;  // there the sustain lasts the longer, the higher it is
  constexpr int wrapped_count = 0x10000;       // what a count of 0 comes to
  level_ -= fall_;
  if (stage_ == Stage::decay && sustain_ != 0) {
    if (level_ >= sustain_) return;
    level_ = sustain_;
    updates_left_ = is_whole() ? static_cast<int>(sustain_) / whole_levels_per_update : sustain_updates;
    if (updates_left_ <= 0) updates_left_ = wrapped_count;
    stage_ = Stage::sustain;
  } else if (level_ < rules().floor) {
    level_ = 0;
    stage_ = Stage::off;
  }
}

/// Even if this step has switched the envelope off.
void Envelope::take_requests() {
  if (wants_release_) {
    stage_ = Stage::release;
    wants_release_ = false;
    if (rules().overruled_decay == EnvelopeRules::Overruled::is_dropped) wants_decay_ = false;
  } else if (wants_decay_) {
    stage_ = Stage::decay;
    wants_decay_ = false;
  }
}

void Envelope::key_off(int release, int sustain) {
  fall_ = fall_of(rules(), updates_per_field_, release);
  sustain_ = level_ * static_cast<float>(sustain) / 256;
  if (is_whole()) sustain_ = static_cast<float>(static_cast<int>(sustain_));
  wants_decay_ = true;
}

/// From full level it takes one video field.
void Envelope::cut() {
  constexpr int whole_range = 0x8000;
  const int whole_fall = whole_range / updates_per_field_;
  fall_ = is_whole() ? static_cast<float>(whole_fall) : 1 / static_cast<float>(updates_per_field_);
  wants_release_ = true;
}

}  // namespace reprise::audioseq
