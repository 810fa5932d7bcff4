#include "audioseq/envelope.h"

#include "base/bits.h"

namespace reprise::audioseq {
namespace {

constexpr float full_value = 32767;
constexpr float mario_gain_unit = 0.000043498F;
constexpr int most_go_tos = 16;  // in one update; an envelope that only jumps would hang the console

}  // namespace

float zelda_release_fields(int release) {
  constexpr std::array fastest{0.75F, 0.66F, 0.5F, 0.33F, 0.25F};
  if (release == 0) return 0;
  if (release < 16) return static_cast<float>(60 * (23 - release));
  if (release < 128) return static_cast<float>(4 * (143 - release));
  return release < 251 ? static_cast<float>(251 - release) : fastest[release - 251];
}

Envelope::Envelope(Lineage lineage, int updates_per_field, EnvelopeSource source)
    : zelda_(lineage == Lineage::zelda),
      updates_per_field_(updates_per_field),
      source_(source),
      stage_(Stage::next_point) {}

float Envelope::step(ByteView sequence) {
  if (stage_ == Stage::off) return 0;
  if (stage_ == Stage::next_point) read_point(sequence);
  if (stage_ == Stage::ramp) {
    fine_level_ = wrap32(std::int64_t{fine_level_} + fine_slope_);
    level_ = zelda_ ? level_ + slope_ : static_cast<float>(fine_level_ >> 16);
    if (--updates_left_ <= 0) stage_ = Stage::next_point;
  } else if (stage_ == Stage::decay || stage_ == Stage::release) {
    fall();
  } else if (stage_ == Stage::sustain && --updates_left_ <= 0) {
    stage_ = Stage::release;
  }
  if (requested_) stage_ = *std::exchange(requested_, std::nullopt);
  if (zelda_) return std::clamp(level_, 0.0F, 1.0F);
  // In the scale of a side level over the full velocity's square.
  constexpr float scale = 127.0F * 127.0F / full_value;
  return (level_ * mario_gain_unit) * (level_ * mario_gain_unit) * scale;
}

void Envelope::read_point(ByteView sequence) {
  EnvelopePoint point = source_.point(point_, sequence);
  for (int i = 0; zelda_ && point.time == EnvelopePoint::go_to && i < most_go_tos; ++i) {
    point_ = point.value;
    point = source_.point(point_, sequence);
  }
  switch (point.time) {
    case EnvelopePoint::off: stage_ = Stage::off; break;
    case EnvelopePoint::hold: stage_ = Stage::hold; break;
    case EnvelopePoint::go_to: point_ = point.value; break;
    case EnvelopePoint::restart:
      point_ = 0;
      if (!zelda_) level_ = 0;
      break;
    default: start_ramp(point);
  }
}

void Envelope::start_ramp(EnvelopePoint point) {
  updates_left_ = std::max(zelda_ ? point.time * updates_per_field_ / 4 : point.time, 1);
  if (zelda_) {
    const float root = static_cast<float>(point.value) / full_value;
    slope_ = (root * root - level_) / static_cast<float>(updates_left_);
  } else {
    const auto level = static_cast<std::int64_t>(level_);
    fine_level_ = wrap32(level << 16);
    fine_slope_ = wrap32(((point.value - level) << 16) / updates_left_);
  }
  stage_ = Stage::ramp;
  ++point_;
}

void Envelope::fall() {
  level_ -= fall_;
  if (stage_ == Stage::decay && sustain_ != 0) {
    if (level_ >= sustain_) return;
    level_ = sustain_;
    updates_left_ = zelda_ ? 128 : static_cast<int>(sustain_) / 16;
    stage_ = Stage::sustain;
  } else if (level_ < (zelda_ ? 0.00001F : 100)) {
    level_ = 0;
    stage_ = Stage::off;
  }
}

void Envelope::key_off(int release, int sustain) {
  if (zelda_) {
    const float fields = zelda_release_fields(release);
    fall_ = fields == 0 ? 0 : 1 / (static_cast<float>(updates_per_field_) * fields);
    sustain_ = level_ * static_cast<float>(sustain) / 256;
  } else {
    fall_ = static_cast<float>(mario_release_unit * release);
    sustain_ = static_cast<float>((static_cast<int>(level_) * sustain) >> 8);
  }
  if (!requested_) requested_ = Stage::decay;
}

void Envelope::cut() {
  fall_ = zelda_ ? 1 / static_cast<float>(updates_per_field_) : 8192;
  requested_ = Stage::release;
}

}  // namespace reprise::audioseq
