// An eight-tap filter that goes on from one update to the next.
#pragma once

#include <algorithm>

#include "rsp/kernels.h"

namespace reprise::rsp {

class Filter {
 public:
  void run(const Kernels& kernels, const Taps& taps, int count, Samples& samples) {
    Samples line{};
    std::copy_n(samples.begin(), count, std::ranges::copy(history_, line.begin()).out);
    std::copy_n(&line[count], tap_count, history_.begin());
    kernels.filter(&line[tap_count], taps, count, samples.data());
  }

 private:
  std::array<std::int16_t, tap_count> history_{};
};

}  // namespace reprise::rsp
