#include "rsp/fader.h"

#include "base/portable_math.h"

namespace reprise::rsp {
namespace {

constexpr int zelda_send_unit = 512;

/// Mario moves by a constant factor from group to group, and in a straight line within one.
void fill_mario_levels(int from, int to, int count, Samples& levels) {
  if (from == to) {
    levels.fill(static_cast<std::int16_t>(to));
    return;
  }
  const double factor = math::exp2(math::log2(static_cast<double>(to) / from) * group_size / count);
  double level = from;
  for (int first = 0; first < count; first += group_size) {
    const auto start = static_cast<float>(level);
    level *= factor;
    const float step = (static_cast<float>(level) - start) / group_size;
    for (int i = 0; i < group_size; ++i)
      levels[first + i] = static_cast<std::int16_t>(static_cast<int>(start + step * static_cast<float>(i + 1)));
  }
  std::fill_n(&levels[count], 2 * group_size, 0);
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
  const auto mask = [](bool inverted) { return static_cast<std::int16_t>(inverted ? -1 : 0); };
  for (const int side : {0, 1}) {
    const Level& level = sides_[side];
    std::int16_t* sent = wet != nullptr ? (*wet)[settings.swaps_send ? 1 - side : side].data() : nullptr;
    if (microcode_ == Microcode::zelda) {
      const ZeldaSide ramps{{level.from, level.step},
                            {send_.from, send_.step},
                            mask(settings.inverted[side]),
                            mask(settings.inverted_send[side])};
      const bool sends = send_.from != 0 || send_.to != 0 || settings.inverted_send[side];
      kernels.mix_zelda(in.data(), ramps, count, dry[side].data(), sends ? sent : nullptr);
    } else {
      Samples levels;
      fill_mario_levels(level.from, level.to, count, levels);
      kernels.mix_mario(in.data(), levels.data(), settings.inverted[side], settings.send, count, dry[side].data(),
                        settings.send != 0 ? sent : nullptr);
    }
  }
}

}  // namespace reprise::rsp
