// For a headset, the far ear hears a voice a little later.
#pragma once

#include "rsp/kernels.h"

namespace reprise::rsp {

class EarDelay {
 public:
  static constexpr int longest = 32;

  EarDelay() = default;
  /// Begins with that much silence.
  explicit EarDelay(int delay) : held_count_(delay) {}

  bool is_on() const { return held_count_ != 0; }

  /// A change of delay stretches or squeezes the update, so that nothing is skipped.
  void run(int delay, int count, Samples& samples) {
    Samples line{};
    std::copy_n(held_.begin(), held_count_, line.begin());
    const int stretched = count + delay - held_count_;
    for (int i = 0; i < stretched; ++i) line[held_count_ + i] = samples[i * count / stretched];
    std::copy_n(line.begin(), count, samples.begin());
    std::copy_n(&line[count], delay, held_.begin());
    held_count_ = delay;
  }

 private:
  std::array<std::int16_t, longest> held_{};
  int held_count_ = 0;
};

}  // namespace reprise::rsp
