#include "akao/lfo.h"

#include <cmath>

#include "akao/tables.h"

namespace reprise::akao {
namespace {

constexpr int unit = 0x10000;
constexpr int quarter = 0x100;

enum ComputedWave : std::uint8_t { square, half_circles, triangle, random };

int computed_value(ComputedWave shape, int quarter_number, int along) {
  const int sign = quarter_number < 2 ? 1 : -1;
  const int from_peak = quarter_number % 2 == 1 ? along : quarter - along;
  switch (shape) {
    case square: return quarter_number % 2 == 0 ? unit : -unit;
    case half_circles: return sign * static_cast<int>(quarter * std::sqrt(unit - from_peak * from_peak));
    case triangle: return sign * (unit - quarter * from_peak);
    case random: break;
  }
  return quarter * random_bytes[along];
}

}  // namespace

void Lfo::start(int delay_ticks, int interrupts, int wave_type) {
  on = true;
  delay = delay_left = delay_ticks;
  rate.set(interrupts << rate_bits);
  wave = wave_type % wave_shapes.size();
  position = wave_shapes[*wave].first;
  counter = 1;
}

void Lfo::restart() {
  delay_left = delay;
  position = wave_shapes[wave.value_or(0)].first;
  counter = 1;
  phase = 0;
}

void Lfo::slide_rate(int target, int ticks) {
  constexpr int fraction = (1 << rate_bits) - 1;
  rate.start(target << rate_bits, ticks, ~fraction);
  // The driver nudges the step so that the truncated rate does arrive.
  if (rate.step < 0) rate.value |= fraction;
  rate.step += rate.step < 0 ? -1 : 1;
}

std::optional<int> Lfo::step_table() {
  if (--counter > 0) return std::nullopt;
  counter = interrupts();
  const int value = upcoming();
  const WaveShape& shape = wave_shapes[wave.value_or(0)];
  if (++position == shape.end) position = shape.loop;
  return value;
}

int Lfo::upcoming() const { return wave ? wave_values[position] : 0; }

/// The phase's top half is the place in the wave, of which a quarter takes `rate` interrupts. The wave's number has
/// the shape in its two low bits, and in the next whether it fades in.
int Lfo::step_computed() {
  constexpr int fade_bit = 4;
  constexpr int fading_cycles = 3;
  phase += (quarter << 16) / interrupts();
  const int place = static_cast<int>(phase >> 16);
  const auto shape = static_cast<ComputedWave>(wave.value_or(0) % fade_bit);
  const int value = computed_value(shape, place / quarter % 4, place % quarter);
  const int cycle = place / (shape == square || shape == random ? 2 * quarter : 4 * quarter);
  const bool fades_in = (wave.value_or(0) & fade_bit) != 0 && cycle < fading_cycles;
  return fades_in ? value * (cycle + 1) / (fading_cycles + 1) : value;
}

}  // namespace reprise::akao
