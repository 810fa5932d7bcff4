// The SPU's reverb unit, which runs at half the output rate on a ring of 16-bit cells. With [x] for the cell at
// register x (tables.h), one step of the left side is this, and the right side's is its mirror image:
//
//   in       = vLIN * send
//   [mLSAME] = last + vIIR * (in + vWALL * [dLSAME] - last)     where `last` is the cell before
//   [mLDIFF] = last + vIIR * (in + vWALL * [dRDIFF] - last)
//   out      = vCOMB1 * [mLCOMB1] + vCOMB2 * [mLCOMB2] + vCOMB3 * [mLCOMB3] + vCOMB4 * [mLCOMB4]
//   [mLAPF1] = out - vAPF1 * [mLAPF1 - dAPF1]
//   out      = [mLAPF1 - dAPF1] + vAPF1 * [mLAPF1]              and these two again for APF2
//
// Then the ring moves on by one cell. A filter of 39 taps halves the rate before, and doubles it after.
#pragma once

#include <vector>

#include "spu/kernels.h"

namespace reprise::spu {

/// The hardware does all stages for one step. This does one stage for a run of steps, which gives the same result as
/// long as the run is too short for a stage to reach a cell that a later stage should have had first.
class Reverb {
 public:
  /// `type` picks one of the ten presets; 0 and unknown types are silent.
  explicit Reverb(int type);

  /// The wet signal for `frames` frames of the send, before the output volume.
  void run(const Kernels& kernels, const StereoSum& send, int frames, StereoSum& wet);

 private:
  using Steps = std::array<std::int32_t, max_block_frames / 2 + vector_slack>;

  /// A delay line in the ring: offsets from the ring's position, and the gain of what is read.
  struct Delay {
    int write = 0;
    int read = 0;
    int gain = 0;
  };

  struct Side {
    int input_gain = 0;
    std::array<Delay, 2> walls;  // the same side's reflection, then the other side's
    std::array<Delay, comb_taps> combs;
    std::array<Delay, 2> passes;
    // What the filters still need of earlier blocks, then this block's.
    std::array<std::int32_t, 2 * half_band_history + max_block_frames + vector_slack> send{};
    std::array<std::int32_t, half_band_history + max_block_frames / 2 + vector_slack> output{};
  };

  struct Access {
    int offset;
    bool writes;
  };

  // reverb_runs.cpp
  std::vector<Access> accesses() const;
  void plan_runs();
  int longest_run_from_here() const;

  const Delay& wall(int number) const { return sides_[number % 2].walls[number / 2]; }
  template <int Count>
  void smooth(const std::array<Steps, 4>& reflected, int steps);
  void run_stages(const Kernels& kernels, const std::array<Steps, 2>& input, int first, int steps);
  std::int16_t* cell(int offset) { return &ring_[position_ + offset - (position_ + offset < cells_ ? 0 : cells_)]; }
  Echo echo_of(const Delay& delay) { return {cell(delay.read), delay.gain}; }

  std::array<Side, 2> sides_;
  int smoothing_ = 0;   // vIIR
  int wall_count_ = 0;  // some presets have no reflection from the other side
  std::vector<std::int16_t> ring_;
  int cells_ = 0;
  std::vector<int> wraps_;  // the positions at which an access comes round to the ring's start, ascending
  int longest_run_ = 0;
  int position_ = 0;
  int skipped_ = 0;  // 1 if the next frame lies between two steps
};

}  // namespace reprise::spu
