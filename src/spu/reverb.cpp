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
  smoothing_ = r[2];
  wall_count_ = r[18] != 0 ? 4 : 2;
  const auto delay = [&](int write, int read, int gain) {
    return Delay{cells_per_unit * write, cells_per_unit * read, gain};
  };
  for (int s = 0; s < 2; ++s) {
    sides_[s] = {.input_gain = r[30 + s],
                 .walls = {delay(r[10 + s], r[16 + s], r[7]), delay(r[18 + s], r[25 - s], r[7])},
                 .combs = {delay(0, r[12 + s], r[3]), delay(0, r[14 + s], r[4]), delay(0, r[20 + s], r[5]),
                           delay(0, r[22 + s], r[6])},
                 .passes = {delay(r[26 + s], r[26 + s] - r[0], r[8]), delay(r[28 + s], r[28 + s] - r[1], r[9])}};
  }
  const std::vector<Access> order = accesses();
  longest_run_ = max_block_frames;
  for (auto early = order.begin(); early != order.end(); ++early) {
    wraps_.push_back(cells_ - early->offset);
    for (auto late = early + 1; late != order.end(); ++late) {
      const int distance = (late->offset - early->offset + cells_) % cells_;
      if (distance > 0 && (early->writes || late->writes)) longest_run_ = std::min(longest_run_, distance);
    }
  }
  wraps_.push_back(cells_);
  std::ranges::sort(wraps_);
}

/// In the order in which a run makes them. Each line of a preset ends just where the next begins, so it must be read
/// before that one is written.
std::vector<Reverb::Access> Reverb::accesses() const {
  std::vector<Access> order;
  for (const Side& side : sides_) {
    for (const Delay& comb : side.combs) {
      if (comb.gain != 0) order.push_back({comb.read, false});
    }
  }
  for (int k = 0; k < wall_count_; ++k) order.push_back({wall(k).read, false});
  for (const int pass : {0, 1}) {
    for (const Side& side : sides_) {
      order.insert(order.end(), {{side.passes[pass].read, false}, {side.passes[pass].write, true}});
    }
  }
  for (int k = 0; k < wall_count_; ++k) order.push_back({wall(k).write, true});
  return order;
}

int Reverb::steps_until_wrap() const { return *std::ranges::upper_bound(wraps_, position_) - position_; }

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
  for (int done = 0, count = 0; done < steps; done += count) {
    count = std::min({steps - done, longest_run_, steps_until_wrap()});
    run_stages(kernels, input, done, count);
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
