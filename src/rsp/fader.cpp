#include "rsp/fader.h"

namespace reprise::rsp {
namespace {

constexpr int swap_bit = 0x80;
constexpr int minus_one = -0x8000;  // as a gain

}  // namespace

void Fader::start(const VoiceSettings& first) {
  for (const int side : {0, 1}) sides_[side] = {.ear = EarDelay(first.delay[side])};
  if (!rules_->send_carries_over) send_ = first.send;
}

void Fader::aim(const VoiceSettings& settings, int count, FaderSpace& space) {
  if (is_linear()) {
    aim_linear(settings, count);
  } else {
    aim_geometric(settings, count, space);
  }
  send_ = settings.send;
  for (const int side : {0, 1}) {
    sides_[side].is_delayed = settings.delay[side] != 0 || sides_[side].ear.is_on();
    if (sides_[side].is_delayed) silent_ = false;
  }
}

void Fader::aim_linear(const VoiceSettings& settings, int count) {
  const int groups = count / group_size;
  const auto ramp_between = [&](int from, int to) { return Ramp{from, from == to ? 0 : (to - from) / groups}; };
  // An inverted side is a bitwise NOT, which makes -1 of silence.
  silent_ = settings.inverted == std::array{false, false} && settings.inverted_send == settings.inverted;
  for (const int number : {0, 1}) {
    Side& side = sides_[number];
    const int target = (number == 0 ? settings.left : settings.right) * rules_->level_unit & UINT16_MAX;
    side.linear = ramp_between(side.linear_end, target);
    // What the division leaves over is still missing in the next update.
    side.linear_end += side.linear.step * groups;
    if (side.linear.start != 0 || side.linear_end != 0) silent_ = false;
  }
  // The send makes up for it: it starts each update at the last target.
  const int size_bits = rules_->send_can_swap ? ~swap_bit : ~0;
  send_ramp_ = ramp_between((send_ & size_bits) * rules_->send_unit, (settings.send & size_bits) * rules_->send_unit);
  swaps_send_ = rules_->send_can_swap && (send_ & swap_bit) != 0;
}

void Fader::aim_geometric(const VoiceSettings& settings, int count, FaderSpace& space) {
  const auto target_of = [&](int level) { return std::max(level * rules_->level_unit, GeometricRamp::lowest); };
  const std::array targets{target_of(settings.left), target_of(settings.right)};
  // Any change starts both ramps anew.
  const bool has_changed = settings.send != send_ || targets[0] != sides_[0].geometric.target() ||
                           targets[1] != sides_[1].geometric.target();
  for (const int number : {0, 1}) {
    Side& side = sides_[number];
    if (has_changed) side.geometric.aim(rules_->ramp, targets[number], count);
    side.has_levels = side.geometric.run(*kernels_, count, space.levels[number]);
  }
  silent_ = false;  // even the lowest level changes the last bit of the mix
}

void Fader::delay(const VoiceSettings& settings, const Samples& in, int count, FaderSpace& space) {
  for (const int side : {0, 1}) {
    if (!sides_[side].is_delayed) continue;
    Samples& delayed = space.delayed[side];
    delayed.fill(0);
    if (is_linear()) {
      mix_linear(settings, side, in, count, delayed, nullptr);
    } else {
      mix_geometric(side, in, count, space, delayed, nullptr);
    }
    sides_[side].ear.run(settings.delay[side], count, delayed);
  }
}

void Fader::mix(const VoiceSettings& settings, const Samples& in, int count, FaderSpace& space, StereoSamples& dry,
                StereoSamples* wet) const {
  for (const int side : {0, 1}) {
    const bool is_delayed = sides_[side].is_delayed;
    if (is_delayed) kernels_->mix(space.delayed[side].data(), almost_one, count, dry[side].data());
    Samples& heard = is_delayed ? space.spare[0] : dry[side];  // the send is never delayed
    Samples* sent = wet != nullptr ? &(*wet)[swaps_send_ ? 1 - side : side] : nullptr;
    if (is_linear()) {
      mix_linear(settings, side, in, count, heard, sent);
    } else if (settings.inverted[side]) {
      subtract_geometric(side, in, count, space, heard, sent);
    } else {
      mix_geometric(side, in, count, space, heard, sent);
    }
  }
}

void Fader::mix_linear(const VoiceSettings& settings, int side, const Samples& in, int count, Samples& dry,
                       Samples* wet) const {
  const auto mask = [](bool inverted) { return static_cast<std::int16_t>(inverted ? -1 : 0); };
  const ZeldaSide ramps{.level = sides_[side].linear,
                        .send = send_ramp_,
                        .dry_mask = mask(settings.inverted[side]),
                        .wet_mask = mask(settings.inverted_send[side])};
  const bool sends = send_ramp_.start != 0 || send_ramp_.step != 0 || settings.inverted_send[side];
  kernels_->mix_zelda(in.data(), ramps, count, dry.data(), sends && wet != nullptr ? wet->data() : nullptr);
}

void Fader::mix_geometric(int side, const Samples& in, int count, const FaderSpace& space, Samples& dry,
                          Samples* wet) const {
  const int send = static_cast<std::int16_t>(send_ << 8);
  std::int16_t* sent = wet != nullptr && send != 0 ? wet->data() : nullptr;
  if (sides_[side].has_levels) {
    kernels_->mix_mario(in.data(), space.levels[side].data(), send, count, dry.data(), sent);
    return;
  }
  const int level = sides_[side].geometric.target();
  kernels_->mix(in.data(), rounded_product(level, almost_one), count, dry.data());
  if (sent != nullptr) kernels_->mix(in.data(), rounded_product(level, send), count, sent);
}

/// This microcode cannot invert, so the driver mixes the side apart and subtracts that.
void Fader::subtract_geometric(int side, const Samples& in, int count, FaderSpace& space, Samples& dry,
                               Samples* wet) const {
  space.spare = {};
  auto& [own_dry, own_wet] = space.spare;
  mix_geometric(side, in, count, space, own_dry, &own_wet);
  kernels_->mix(own_dry.data(), minus_one, count, dry.data());
  if (wet != nullptr && send_ != 0) kernels_->mix(own_wet.data(), minus_one, count, wet->data());
}

}  // namespace reprise::rsp
