// A voice's gain, filter and comb.
#pragma once

#include "rsp/filter.h"
#include "rsp/voice_settings.h"

namespace reprise::rsp {

class ToneShaper {
 public:
  /// A filter that comes on only in mid-note goes on from the voice's last filtered note.
  void start(const Tone& first) {
    if (first.filter) filter_ = {};
    comb_was_on_ = false;
  }

  /// Whether an update must be run even if it is not heard, since later ones depend on it.
  bool remembers(const Tone& tone) const { return tone.filter || tone.comb.is_on() || comb_was_on_; }
  bool has_work(const Tone& tone) const { return tone.gain != 0 || remembers(tone); }
  void run(const Kernels& kernels, const Rules& rules, const Tone& tone, int count, Samples& samples);

 private:
  void comb(const Kernels& kernels, Comb comb, int count, Samples& samples);

  Filter filter_;
  bool comb_was_on_ = false;
  std::array<std::int16_t, Comb::longest> before_comb_{};  // as many as the last delay, oldest first
};

}  // namespace reprise::rsp
