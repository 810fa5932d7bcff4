#include "spu/reverb.h"

#include "base/bits.h"
#include "spu/tables.h"

namespace reprise::spu {
namespace {

constexpr int cells_per_unit = 4;
constexpr int centre_tap = 0x4000;
constexpr int centre_delay = half_band_history / 2;  // in steps

template <class Line>
void drop_front(Line& line, int count) {
  std::copy_n(line.begin() + count, half_band_history + 1, line.begin());
}

}  // namespace

Reverb::Reverb(int type) {
  if (type <= 0 || type >= std::ssize(reverb_presets)) return;
  const auto& r = reverb_presets[type].registers;
  const int cells = reverb_presets[type].buffer_bytes / 2;
  ring_.resize(cells);
  gains_ = {.smoothing = r[2], .feedback = r[7], .comb = {r[3], r[4], r[5], r[6]}, .pass = {r[8], r[9]}};
  const auto cell = [&](int units, int back = 0) { return (cells_per_unit * units - back + cells) % cells; };
  for (int s = 0; s < 2; ++s) {
    sides_[s].input_gain = r[30 + s];
    sides_[s].taps = {cell(r[10 + s]), cell(r[10 + s], 1),     cell(r[16 + s]),  // same-side reflection
                      cell(r[18 + s]), cell(r[18 + s], 1),     cell(r[25 - s]),  // cross reflection
                      cell(r[12 + s]), cell(r[14 + s]),        cell(r[20 + s]), cell(r[22 + s]),  // combs
                      cell(r[26 + s]), cell(r[26 + s] - r[0]), cell(r[28 + s]), cell(r[28 + s] - r[1])};
  }
}

void Reverb::run(const Kernels& kernels, const StereoSum& send, int frames, StereoSum& wet) {
  if (ring_.empty()) {
    wet.left.fill(0);
    wet.right.fill(0);
    return;
  }
  std::array<Steps, 2> input;
  downsample(kernels, send.left.data(), frames, sides_[0], input[0]);
  downsample(kernels, send.right.data(), frames, sides_[1], input[1]);
  reflect(input, steps_in(frames));
  upsample(kernels, frames, sides_[0], wet.left.data());
  upsample(kernels, frames, sides_[1], wet.right.data());
  skipped_ = (skipped_ + frames) % 2;
}

void Reverb::downsample(const Kernels& kernels, const std::int32_t* send, int frames, Side& side, Steps& input) const {
  const int steps = steps_in(frames);
  for (int i = 0; i < steps; ++i) side.on_step[half_band_history + i] = saturate(send[2 * i + skipped_]);
  for (int i = 0; i < frames - steps; ++i) {
    side.between[half_band_history + 1 - skipped_ + i] = saturate(send[2 * i + 1 - skipped_]);
  }
  kernels.half_band(side.on_step.data(), steps, input.data());
  for (int i = 0; i < steps; ++i) {
    const int centre = centre_tap * side.between[half_band_history + i - centre_delay];
    input[i] = mul(saturate((input[i] + centre) >> 15), side.input_gain);
  }
  drop_front(side.on_step, steps);
  drop_front(side.between, steps);
}

void Reverb::reflect(const std::array<Steps, 2>& input, int steps) {
  const Gains gains = gains_;
  const int cells = static_cast<int>(ring_.size());
  for (int done = 0; done < steps;) {
    // Go as far as no tap wraps round the ring.
    std::array<std::array<std::int16_t*, tap_count>, 2> cursors{};
    int run = steps - done;
    for (int s = 0; s < 2; ++s) {
      for (int tap = 0; tap < tap_count; ++tap) {
        int cell = position_ + sides_[s].taps[tap];
        if (cell >= cells) cell -= cells;
        cursors[s][tap] = &ring_[cell];
        run = std::min(run, cells - cell);
      }
    }
    for (int i = 0; i < run; ++i) {
      for (int s = 0; s < 2; ++s) {
        const auto& at = cursors[s];
        for (const int write : {same_write, cross_write}) {
          const int last = at[write + 1][i];
          const int reflected = saturate(input[s][done + i] + mul(at[write + 2][i], gains.feedback));
          at[write][i] = saturate(last + mul(reflected - last, gains.smoothing));
        }
        int y = 0;
        for (int comb = 0; comb < 4; ++comb) y += mul(at[comb_1 + comb][i], gains.comb[comb]);
        for (int pass = 0; pass < 2; ++pass) {
          const int delayed = at[pass_1_read + 2 * pass][i];
          const std::int16_t fed = saturate(y - mul(delayed, gains.pass[pass]));
          at[pass_1_write + 2 * pass][i] = fed;
          y = delayed + mul(fed, gains.pass[pass]);
        }
        sides_[s].output[half_band_history + done + i] = saturate(y);
      }
    }
    position_ = (position_ + run) % cells;
    done += run;
  }
}

void Reverb::upsample(const Kernels& kernels, int frames, Side& side, std::int32_t* wet) const {
  const int steps = steps_in(frames);
  Steps filtered;
  kernels.half_band(side.output.data(), steps, filtered.data());
  for (int i = 0; i < steps; ++i) wet[2 * i + skipped_] = saturate(filtered[i] >> 14);
  // Between steps only the centre tap meets a sample, and doubled it is exactly 1.
  for (int i = 0; i < frames - steps; ++i) {
    wet[2 * i + 1 - skipped_] = side.output[half_band_history + i - skipped_ - centre_delay];
  }
  drop_front(side.output, steps);
}

}  // namespace reprise::spu
