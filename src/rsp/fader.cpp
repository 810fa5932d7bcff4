#include "rsp/fader.h"

namespace reprise::rsp {
namespace {

constexpr int swap_bit = 0x80;
constexpr int minus_one = -0x8000;  // as a gain

std::int16_t mask_of(bool inverted) { return inverted ? -1 : 0; }

}  // namespace

void Fader::start(const VoiceSettings& first) {
  for (const int side : {0, 1}) sides_[side] = {.ear = EarDelay(first.delay[side])};
  if (!rules_->send_carries_over) send_ = first.send;
  is_new_ = true;
}

void Fader::aim(const VoiceSettings& settings, int count, FaderSpace& space) {
  if (is_linear()) {
    aim_linear(settings, count);
  } else {
    aim_geometric(settings, count, space);
  }
  is_new_ = false;
  if (!is_delayed_ && (settings.delay[0] | settings.delay[1]) == 0) return;
  for (const int side : {0, 1}) sides_[side].is_delayed = settings.delay[side] != 0 || sides_[side].ear.is_on();
  is_delayed_ = sides_[0].is_delayed || sides_[1].is_delayed;
  if (is_delayed_) silent_ = false;
}

inline void Fader::aim_linear(const VoiceSettings& settings, int count) {
  const int groups = count / group_size;
  const auto ramp_between = [&](int from, int to) { return Ramp{from, from == to ? 0 : (to - from) / groups}; };
  // The send starts each update at its last target, reached or not.
  const int size_bits = rules_->send_can_swap ? ~swap_bit : ~0;
  const Ramp send =
      ramp_between((send_ & size_bits) * rules_->send_unit, (settings.send & size_bits) * rules_->send_unit);
  swaps_send_ = (send_ & ~size_bits) != 0;
  send_ = settings.send;
  // Whether the side adds anything. Inverting is a bitwise NOT, which makes -1 of silence.
  const auto aim_side = [&](int number, int level) {
    Side& side = sides_[number];
    side.linear = {.level = ramp_between(side.linear_end, level * rules_->level_unit & UINT16_MAX),
                   .send = send,
                   .dry_mask = mask_of(settings.inverted[number]),
                   .wet_mask = mask_of(settings.inverted_send[number])};
    // What the division leaves over is still missing in the next update.
    side.linear_end += side.linear.level.step * groups;
    side.sends = (send.start | send.step | side.linear.wet_mask) != 0;
    return (side.linear.level.start | side.linear_end | side.linear.dry_mask | side.linear.wet_mask) != 0;
  };
  const bool left_sounds = aim_side(0, settings.left);
  const bool right_sounds = aim_side(1, settings.right);
  silent_ = !left_sounds && !right_sounds;
}

inline void Fader::aim_geometric(const VoiceSettings& settings, int count, FaderSpace& space) {
  const auto target_of = [&](int level) { return std::max(level * rules_->level_unit, GeometricRamp::lowest); };
  const std::array targets{target_of(settings.left), target_of(settings.right)};
  // Any change starts both ramps anew.
  const bool has_changed = is_new_ || settings.send != send_ || targets[0] != sides_[0].geometric.target() ||
                           targets[1] != sides_[1].geometric.target();
  if (!has_changed && !sides_[0].has_levels && !sides_[1].has_levels) return;
  send_ = settings.send;
  silent_ = false;  // even the lowest level changes the last bit of the mix
  for (const int number : {0, 1}) {
    Side& side = sides_[number];
    if (has_changed) side.geometric.aim(rules_->ramp, targets[number], count);
    side.has_levels = side.geometric.run(*kernels_, count, space.levels[number]);
    side.dry_gain = rounded_product(targets[number], almost_one);
    side.wet_gain = rounded_product(targets[number], geometric_send());
    side.sends = send_ != 0;
  }
}

inline void Fader::mix_side(int number, const Samples& in, int count, const FaderSpace& space, Samples& dry,
                            Samples* wet) const {
  const Side& side = sides_[number];
  std::int16_t* sent = wet != nullptr && side.sends ? wet->data() : nullptr;
  if (is_linear()) {
    kernels_->mix_zelda(in.data(), side.linear, count, dry.data(), sent);
  } else if (side.has_levels) {
    kernels_->mix_mario(in.data(), space.levels[number].data(), geometric_send(), count, dry.data(), sent);
  } else {
    kernels_->mix(in.data(), side.dry_gain, count, dry.data());
    if (sent != nullptr) kernels_->mix(in.data(), side.wet_gain, count, sent);
  }
}

void Fader::delay(const VoiceSettings& settings, const Samples& in, int count, FaderSpace& space) {
  for (const int side : {0, 1}) {
    if (!sides_[side].is_delayed) continue;
    space.delayed[side].fill(0);
    mix_side(side, in, count, space, space.delayed[side], nullptr);
    sides_[side].ear.run(settings.delay[side], count, space.delayed[side]);
  }
}

void Fader::mix(const VoiceSettings& settings, const Samples& in, int count, FaderSpace& space, StereoSamples& dry,
                StereoSamples* wet) const {
  const auto add = [&](int side) {
    Samples* sent = wet != nullptr ? &(*wet)[swaps_send_ ? 1 - side : side] : nullptr;
    if (sides_[side].is_delayed || (settings.inverted[side] && !is_linear())) {
      mix_apart(side, in, count, space, dry[side], sent);
    } else {
      mix_side(side, in, count, space, dry[side], sent);
    }
  };
  add(0);
  add(1);
}

/// For a side that is delayed, or inverted by a microcode that can do so only by subtracting it.
void Fader::mix_apart(int number, const Samples& in, int count, FaderSpace& space, Samples& dry, Samples* wet) const {
  auto& [own_dry, own_wet] = space.spare;
  if (sides_[number].is_delayed) {
    kernels_->mix(space.delayed[number].data(), almost_one, count, dry.data());
    mix_side(number, in, count, space, own_dry, wet);  // for the send, which is never delayed
    return;
  }
  space.spare = {};
  mix_side(number, in, count, space, own_dry, &own_wet);
  kernels_->mix(own_dry.data(), minus_one, count, dry.data());
  if (wet != nullptr && sides_[number].sends) kernels_->mix(own_wet.data(), minus_one, count, wet->data());
}

}  // namespace reprise::rsp
