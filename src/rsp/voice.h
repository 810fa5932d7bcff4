// One voice's way from its sample to the mixer: resampling, then gain, filter and comb.
#pragma once

#include "rsp/filter.h"
#include "rsp/voice_settings.h"
#include "rsp/wave.h"

namespace reprise::rsp {

class Voice {
 public:
  Voice() = default;
  /// `wave` must outlive it.
  Voice(Microcode microcode, const Wave& wave, int start)
      : microcode_(microcode), wave_(&wave), position_(wave.first_position(start)) {}

  /// In legato, a synthetic wave can change for one with more or fewer cycles.
  void change_wave(const Wave& wave);
  bool is_over() const { return wave_->is_over(position_); }

  /// Makes an update's samples. With no `out` it only moves on.
  void run(const Kernels& kernels, const VoiceSettings& settings, int count, Samples* out);

 private:
  void resample_halved(const Kernels& kernels, const std::int16_t* source, int step, int count, Samples& out) const;
  void comb(Comb comb, int count, Samples& samples);

  Microcode microcode_ = Microcode::zelda;
  const Wave* wave_ = nullptr;
  int position_ = 0;
  int fraction_ = 0;
  bool is_new_ = true;
  Filter filter_;
  std::array<std::int16_t, Comb::longest> before_comb_{};
};

}  // namespace reprise::rsp
