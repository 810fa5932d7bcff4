#include "spu/reverb.h"

#include <span>

#include "base/bits.h"
#include "spu/tables.h"

namespace reprise::spu {
namespace {

constexpr int cells_per_unit = 4;
constexpr int send_history = 2 * half_band_history;

}  // namespace

Reverb::Reverb(int type) {
  if (type <= 0 || type >= std::ssize(reverb_presets)) return;
  const auto& r = reverb_presets[type].registers;
  cells_ = reverb_presets[type].buffer_bytes / 2;
  ring_.resize(cells_ + vector_slack);
  smoothing_ = r[vIIR];
  wall_count_ = r[mLDIFF] != 0 ? 4 : 2;
  const auto reflection = [&](ReverbRegister write, ReverbRegister read) {
    return Delay{.write = cells_per_unit * r[write], .read = cells_per_unit * r[read], .gain = r[vWALL]};
  };
  const auto comb = [&](ReverbRegister read, ReverbRegister gain) {
    return Delay{.read = cells_per_unit * r[read], .gain = r[gain]};
  };
  const auto all_pass = [&](ReverbRegister write, ReverbRegister length, ReverbRegister gain) {
    return Delay{.write = cells_per_unit * r[write], .read = cells_per_unit * (r[write] - r[length]), .gain = r[gain]};
  };
  sides_[0] = {.input_gain = r[vLIN],
               .walls = {reflection(mLSAME, dLSAME), reflection(mLDIFF, dRDIFF)},
               .combs = {comb(mLCOMB1, vCOMB1), comb(mLCOMB2, vCOMB2), comb(mLCOMB3, vCOMB3), comb(mLCOMB4, vCOMB4)},
               .passes = {all_pass(mLAPF1, dAPF1, vAPF1), all_pass(mLAPF2, dAPF2, vAPF2)}};
  sides_[1] = {.input_gain = r[vRIN],
               .walls = {reflection(mRSAME, dRSAME), reflection(mRDIFF, dLDIFF)},
               .combs = {comb(mRCOMB1, vCOMB1), comb(mRCOMB2, vCOMB2), comb(mRCOMB3, vCOMB3), comb(mRCOMB4, vCOMB4)},
               .passes = {all_pass(mRAPF1, dAPF1, vAPF1), all_pass(mRAPF2, dAPF2, vAPF2)}};
  plan_runs();
}

void Reverb::run(const Kernels& kernels, const StereoSum& send, int frames, StereoSum& wet) {
  if (ring_.empty()) {
    wet = {};
    return;
  }
  const int steps = (frames + 1 - skipped_) / 2;
  std::array<Steps, 2> input;
  for (int s = 0; s < 2; ++s) {
    auto& line = sides_[s].send;
    std::copy_n((s == 0 ? send.left : send.right).begin(), frames, line.begin() + send_history);
    kernels.downsample(line.data() + skipped_, sides_[s].input_gain, steps, input[s].data());
    std::copy_n(line.begin() + frames, send_history, line.begin());
  }
  for (int done = 0; done < steps;) {
    const int count = std::min(steps - done, longest_run_from_here());
    run_stages(kernels, input, done, count);
    done += count;
    position_ = position_ + count == cells_ ? 0 : position_ + count;
  }
  for (int s = 0; s < 2; ++s) {
    auto& line = sides_[s].output;
    std::int32_t* out = (s == 0 ? wet.left : wet.right).data();
    out[0] = saturate(line[half_band_history / 2]);  // the second frame of the last step, if that is still due
    kernels.upsample(line.data(), steps, out + skipped_);
    std::copy_n(line.begin() + steps, half_band_history, line.begin());
  }
  skipped_ = (skipped_ + frames) % 2;
}

/// The reflections' low-pass filters, side by side, since each step must wait for the one before.
template <int Count>
void Reverb::smooth(const std::array<Steps, 4>& reflected, int steps) {
  const int smoothing = smoothing_;
  std::array<int, Count> last;
  std::array<std::int16_t*, Count> out;
  for (int k = 0; k < Count; ++k) {
    last[k] = *cell(wall(k).write - 1);
    out[k] = cell(wall(k).write);
  }
  for (int i = 0; i < steps; ++i) {
    for (int k = 0; k < Count; ++k) {
      last[k] += mul(reflected[k][i] - last[k], smoothing);  // it lies between the two, so it cannot saturate
      out[k][i] = static_cast<std::int16_t>(last[k]);
    }
  }
}

void Reverb::run_stages(const Kernels& kernels, const std::array<Steps, 2>& input, int first, int steps) {
  for (Side& side : sides_) {
    const auto& [a, b, c, d] = side.combs;
    kernels.comb({echo_of(a), echo_of(b), echo_of(c), echo_of(d)}, steps, &side.output[half_band_history + first]);
  }
  std::array<Steps, 4> reflected;
  for (int k = 0; k < wall_count_; ++k)
    kernels.reflect(&input[k % 2][first], echo_of(wall(k)), steps, reflected[k].data());
  for (const int pass : {0, 1}) {
    for (Side& side : sides_) {
      BlockOf<std::int16_t> fed;  // a kernel may write past its count, which the ring would not survive
      kernels.all_pass(&side.output[half_band_history + first], echo_of(side.passes[pass]), steps, fed.data());
      std::copy_n(fed.begin(), steps, cell(side.passes[pass].write));
    }
  }
  wall_count_ == 4 ? smooth<4>(reflected, steps) : smooth<2>(reflected, steps);
}

}  // namespace reprise::spu
