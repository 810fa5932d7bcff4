// One of the SPU's 24 voices. It reads blocks of 28 samples from its start address on. A block that is flagged as a
// loop's start sets the repeat address, and after one that is flagged as an end the voice jumps there, or stops.
#pragma once

#include "spu/kernels.h"
#include "spu/memory.h"

namespace reprise::spu {

class Voice {
 public:
  struct Registers {
    std::uint16_t volume_left = 0;
    std::uint16_t volume_right = 0;
    std::uint16_t pitch = 0;
    Address start = 0;
    Address repeat = 0;
    Adsr adsr;
  };

  /// What reaches a voice from outside; each is null unless its bit is set.
  struct Inputs {
    const std::int32_t* noise = nullptr;
    const std::int32_t* modulator = nullptr;
  };

  void key_on(const Memory& memory);
  void key_off() { envelope_.key_off(); }

  /// Writes `frames` samples after the envelope and before the volumes. With a null `out` it only moves on.
  void run(const Memory& memory, const Kernels& kernels, Inputs inputs, int frames, std::int32_t* out);

  int level() const { return envelope_.level(); }
  bool finished() const { return envelope_.finished(); }

  Registers registers;

 private:
  static constexpr int history = gauss_taps - 1;
  static constexpr int max_step = 0x4000;
  /// Room for the samples that one block of frames can pass over.
  using Source = std::array<std::int16_t, history + 2 * block_samples + (max_block_frames + vector_slack) * 4>;

  int fetch(const Memory& memory, int distance, bool may_stop, Source& source);
  int modulated_step(int modulator) const;

  Envelope envelope_;
  SampleBlock block_;
  std::array<std::int16_t, history> before_{};  // the samples before that block
  int position_ = 0;                            // within it
};

}  // namespace reprise::spu
