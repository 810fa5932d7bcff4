#include "audioseq/panning.h"

#include <algorithm>

#include "audioseq/tables.h"

namespace reprise::audioseq {
namespace {

constexpr int rightmost = 127;

// Sides, as two bits.
constexpr int left_side = 2;
constexpr int right_side = 1;
constexpr int both_sides = left_side | right_side;

std::array<bool, 2> pair_of(int sides) { return {(sides & left_side) != 0, (sides & right_side) != 0}; }

/// How a phase byte's own sides and those that the pan inverts are combined.
enum class Combination : std::uint8_t { own, automatic, either, one_of_them };

/// What a phase byte asks for.
struct Phase {
  int dry = 0;
  int send = 0;
  Combination combination = Combination::automatic;
  bool needs_effects = true;  // else `dry` counts without the channel's stereo effects too
};

Phase read_phase(LevelRules::Phase layout, int byte) {
  using enum Combination;
  switch (layout) {
    case LevelRules::Phase::automatic: break;
    case LevelRules::Phase::layer_byte:
      return {.dry = byte & both_sides, .combination = std::array{own, automatic, either, one_of_them}[byte >> 2 & 3]};
    case LevelRules::Phase::both_bytes:
      return {.dry = byte >> 2 & both_sides,
              .send = byte & both_sides,
              .combination = std::array{automatic, own, either, one_of_them}[byte >> 4 & 3],
              .needs_effects = false};
  }
  return {};
}

/// Inverting the far side makes a sound seem to come from beyond the loudspeakers.
int inverted_sides(const Phase& phase, const Panning& panning) {
  if (!panning.has_stereo_effects) return phase.needs_effects ? 0 : phase.dry;
  if (panning.mode == SoundMode::headset) return 0;
  const int far_side = (panning.pan < 32 ? right_side : 0) | (panning.pan > 96 ? left_side : 0);
  switch (phase.combination) {
    case Combination::own: return phase.dry;
    case Combination::automatic: return far_side;
    case Combination::either: return phase.dry | far_side;
    case Combination::one_of_them: break;
  }
  return phase.dry ^ far_side;
}

/// Of the left and the right ear, in samples.
std::array<int, 2> ear_delays(LevelRules::EarDelay rule, int pan) {
  constexpr std::array<int, 10> by_tenth{32, 24, 16, 8};
  constexpr std::array<int, 16> by_sixteenth{32, 32, 24, 24, 16, 16, 8};
  constexpr int finest_longest = 30;
  if (rule == LevelRules::EarDelay::tenths) {
    const int tenth = std::min((pan + 1) * 10 / 128, 9);  // of the pan before it was scaled down by one
    return {by_tenth[9 - tenth], by_tenth[tenth]};
  }
  if (rule == LevelRules::EarDelay::sixteenths) return {by_sixteenth[(rightmost - pan) / 8], by_sixteenth[pan / 8]};
  return {std::max(finest_longest - (rightmost - pan) / 2, 0), std::max(finest_longest - pan / 2, 0)};
}

/// The left side's gain by pan; the right's is its mirror image.
const std::array<float, 128>& gains_for(const Panning& panning) {
  static constexpr auto mono = [] {
    std::array<float, 128> gains{};
    gains.fill(0.707F);
    return gains;
  }();
  if (panning.mode == SoundMode::mono) return mono;
  if (!panning.has_stereo_effects) return tables::pan;
  return panning.mode == SoundMode::headset ? tables::headset_pan : tables::wide_pan;
}

std::array<int, 2> side_levels(const LevelRules& rules, float amplitude, float left_gain, float right_gain) {
  constexpr float countable = 1 << 18;  // past any real note, and safe to turn into an integer
  constexpr int kept_bits = 0x7F00;
  constexpr float full_squared = 4095.999F;
  const auto both = [&](float most, const auto& level_of) {
    const float limited = std::clamp(amplitude, 0.0F, most);
    return std::array{level_of(limited * left_gain), level_of(limited * right_gain)};
  };
  switch (rules.law) {
    case LevelRules::Law::wrapping:
      return both(countable * 64, [](float side) { return std::max(static_cast<int>(side) & kept_bits, 1); });
    case LevelRules::Law::quiet: return both(INT16_MAX, [](float side) { return static_cast<int>(side) >> 5; });
    case LevelRules::Law::squared: break;
  }
  return both(rules.limits_amplitude ? 1 : countable,
              [](float side) { return static_cast<int>(side * full_squared) & UINT16_MAX; });
}

}  // namespace

void set_sides(const LevelRules& rules, float amplitude, const Panning& panning, rsp::VoiceSettings& settings) {
  const auto& gains = gains_for(panning);
  const auto [left, right] = side_levels(rules, amplitude, gains[panning.pan], gains[rightmost - panning.pan]);
  settings.left = left;
  settings.right = right;
  settings.inverted = settings.inverted_send = {};
  if (panning.mode == SoundMode::mono || (panning.phase == 0 && !panning.has_stereo_effects)) return;
  const Phase phase = read_phase(rules.phase, panning.phase);
  settings.inverted = pair_of(inverted_sides(phase, panning));
  settings.inverted_send = pair_of(phase.send);
  if (panning.has_stereo_effects && panning.mode == SoundMode::headset)
    settings.delay = ear_delays(rules.ear_delay, panning.pan);
}

}  // namespace reprise::audioseq
