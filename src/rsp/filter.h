// An eight-tap filter that goes on from one update to the next.
#pragma once

#include <algorithm>

#include "rsp/kernels.h"
#include "rsp/rules.h"

namespace reprise::rsp {

class Filter {
 public:
  void run(const Kernels& kernels, const Rules& rules, const Taps& taps, int count, Samples& samples) {
    for (int i = 0; i < tap_count; ++i) taps_[i] = rules.filter_fades_in ? mean(taps_[i], taps[i]) : taps[i];
    Samples line{};
    std::ranges::copy(history_, line.begin());
    std::copy_n(samples.begin(), count, &line[tap_count]);
    std::copy_n(&line[count], tap_count, history_.begin());
    kernels.filter(&line[tap_count], taps_, count, samples.data());
  }

 private:
  static std::int16_t mean(int a, int b) { return static_cast<std::int16_t>((a + b + 1) >> 1); }

  Taps taps_{};  // as last used
  std::array<std::int16_t, tap_count> history_{};
};

}  // namespace reprise::rsp
