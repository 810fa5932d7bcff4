// The SPU's reverb unit, which runs at half the output rate.
#pragma once

#include <vector>

#include "spu/kernels.h"

namespace reprise::spu {

class Reverb {
 public:
  /// `type` picks one of the ten presets; 0 and unknown types are silent.
  explicit Reverb(int type);

  /// The wet signal for `frames` frames of the send, before the output volume.
  void run(const Kernels& kernels, const StereoSum& send, int frames, StereoSum& wet);

 private:
  /// Half-rate samples: what the filter still needs of earlier blocks, then this block's.
  using Line = std::array<std::int32_t, half_band_history + max_block_frames / 2 + vector_slack>;
  using Steps = std::array<std::int32_t, max_block_frames / 2 + vector_slack>;

  /// Cells of the ring that one side touches, as offsets from the ring's position.
  enum Tap : std::uint8_t {
    same_write,
    same_last,
    same_read,
    cross_write,
    cross_last,
    cross_read,
    comb_1,
    comb_2,
    comb_3,
    comb_4,
    pass_1_write,
    pass_1_read,
    pass_2_write,
    pass_2_read,
    tap_count
  };

  struct Side {
    std::array<int, tap_count> taps{};
    int input_gain = 0;
    Line on_step{};  // the send on frames where the unit steps
    Line between{};  // the send on the frame before each of those
    Line output{};
  };

  struct Gains {
    int smoothing = 0;
    int feedback = 0;
    std::array<int, 4> comb{};
    std::array<int, 2> pass{};
  };

  void downsample(const Kernels& kernels, const std::int32_t* send, int frames, Side& side, Steps& input) const;
  void reflect(const std::array<Steps, 2>& input, int steps);
  void upsample(const Kernels& kernels, int frames, Side& side, std::int32_t* wet) const;
  int steps_in(int frames) const { return (frames + 1 - skipped_) / 2; }

  Gains gains_;
  std::array<Side, 2> sides_;
  std::vector<std::int16_t> ring_;
  int position_ = 0;
  int skipped_ = 0;  // 1 if the next frame lies between two steps
};

}  // namespace reprise::spu
