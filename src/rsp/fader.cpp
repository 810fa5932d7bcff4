#include "rsp/fader.h"

namespace reprise::rsp {
namespace {

constexpr int zelda_send_unit = 512;

constexpr int mario_level_step = 0x100;

/// The natural logarithm of each level that Mario has: 1, and the multiples of its step.
constexpr auto mario_logarithms = [] {
  std::array<float, 128> logarithms{};
  double sum = 5.545177444479562;  // of the first step
  for (int i = 1; i < std::ssize(logarithms); ++i) {
    logarithms[i] = static_cast<float>(sum);
    const double y = 1.0 / (2 * i + 1);
    sum += 2 * y * (1 + y * y * (1.0 / 3 + y * y * (1.0 / 5 + y * y / 7)));  // ln((i + 1) / i)
  }
  return logarithms;
}();

/// Mario moves by a constant factor from group to group, which is found here from the exponential's series.
void fill_mario_levels(int from, int to, int groups, MarioSide& side) {
  side.levels.fill(static_cast<std::int16_t>(to));
  const float x = (mario_logarithms[to / mario_level_step] - mario_logarithms[from / mario_level_step]) /
                  static_cast<float>(groups);
  const float factor = 1 + x * (1 + x / 2 * (1 + x / 3 * (1 + x / 4 * (1 + x / 5))));
  auto level = static_cast<float>(from);
  for (int group = 0; group < groups; ++group, level *= factor)
    side.levels[group] = static_cast<std::int16_t>(static_cast<int>(level));
}

}  // namespace

Fader::Fader(Microcode microcode, const VoiceSettings& first) : microcode_(microcode) {
  if (microcode == Microcode::mario) sides_ = {Level{1, 1}, Level{1, 1}};
  send_.to = zelda_send_unit * first.send;
}

/// What the division leaves over is still missing in the next update.
void Fader::Level::aim(int target, int groups) {
  from = to;
  step = target == from ? 0 : (target - from) / groups;
  to = from + step * groups;
}

void Fader::aim(const VoiceSettings& settings, int count) {
  const auto is_at_most = [&](int level) {
    return std::max({sides_[0].from, sides_[0].to, sides_[1].from, sides_[1].to}) <= level;
  };
  if (microcode_ == Microcode::mario) {
    sides_ = {Level{sides_[0].to, settings.left}, Level{sides_[1].to, settings.right}};
    silent_ = false;  // even the lowest level changes the last bit of the mix
    return;
  }
  sides_[0].aim(settings.left, count / group_size);
  sides_[1].aim(settings.right, count / group_size);
  send_.aim(zelda_send_unit * settings.send, count / group_size);
  silent_ =
      is_at_most(0) && settings.inverted == std::array{false, false} && settings.inverted == settings.inverted_send;
}

void Fader::mix(const Kernels& kernels, const VoiceSettings& settings, const Samples& in, int count, StereoSamples& dry,
                StereoSamples* wet) const {
  for (const int side : {0, 1}) {
    std::int16_t* sent = wet != nullptr ? (*wet)[settings.swaps_send ? 1 - side : side].data() : nullptr;
    if (microcode_ == Microcode::zelda) {
      mix_zelda(kernels, settings, side, in.data(), count, dry[side].data(), sent);
    } else {
      mix_mario(kernels, settings, side, in.data(), count, dry[side].data(), settings.send != 0 ? sent : nullptr);
    }
  }
}

void Fader::mix_zelda(const Kernels& kernels, const VoiceSettings& settings, int side, const std::int16_t* in,
                      int count, std::int16_t* dry, std::int16_t* wet) const {
  const auto mask = [](bool inverted) { return static_cast<std::int16_t>(inverted ? -1 : 0); };
  const ZeldaSide ramps{{sides_[side].from, sides_[side].step},
                        {send_.from, send_.step},
                        mask(settings.inverted[side]),
                        mask(settings.inverted_send[side])};
  const bool sends = send_.from != 0 || send_.to != 0 || settings.inverted_send[side];
  kernels.mix_zelda(in, ramps, count, dry, sends ? wet : nullptr);
}

void Fader::mix_mario(const Kernels& kernels, const VoiceSettings& settings, int side, const std::int16_t* in,
                      int count, std::int16_t* dry, std::int16_t* wet) const {
  const Level& level = sides_[side];
  MarioSide ramp{.send = settings.send, .inverted = settings.inverted[side]};
  if (level.from == level.to) {  // as it mostly is, with only seven bits
    kernels.mix(in, ramp.dry_gain(level.to), count, dry);
    if (wet != nullptr) kernels.mix(in, ramp.wet_gain(level.to), count, wet);
    return;
  }
  fill_mario_levels(level.from, level.to, count / group_size, ramp);
  kernels.mix_mario(in, ramp, count, dry, wet);
}

}  // namespace reprise::rsp
