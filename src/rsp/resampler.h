// Reads a voice's wave at its pitch.
#pragma once

#include "rsp/kernels.h"
#include "rsp/rules.h"
#include "rsp/wave.h"

namespace reprise::rsp {

/// How the mixer plays a ratio.
struct Pitch {
  int rate;  // in 32768ths, below 2
  bool is_halved;

  static Pitch of(float ratio, const Rules& rules) {
    const bool is_halved = ratio >= 2;
    return {static_cast<int>(32768 * std::clamp(is_halved ? ratio / 2 : ratio, 0.0F, rules.highest_step)), is_halved};
  }
};

/// What resamplers work in.
struct ResamplerSpace {
  using Line = std::array<std::int16_t, Wave::reach / 2>;

  Line line{};  // four samples of history, then an update's source
  Line part{};  // half of that source, before it is halved
};

class Resampler {
 public:
  /// Both must outlive it.
  Resampler(const Kernels& kernels, const Rules& rules) : kernels_(&kernels), rules_(&rules) {}

  /// `wave` must outlive the note.
  void start(const Wave& wave, int start);
  /// In legato, a synthetic wave can change for another.
  void change_wave(const Wave& wave);
  /// Plays on to the sample's end, if it has a loop that a key-off leaves.
  void leave_loop();
  bool is_over() const { return wave_->is_over(position_); }

  /// Makes an update's samples. With no `out` it only moves on.
  void run(float ratio, int count, ResamplerSpace& space, Samples* out);

 private:
  bool starts_early() const { return is_new_ && rules_->starts_a_frame_early && !wave_->is_synthetic(); }
  const std::int16_t* plain_source(int used, ResamplerSpace& space) const;
  const std::int16_t* halved_source(int used, ResamplerSpace& space) const;
  void halve_part(int first, int length, ResamplerSpace& space, std::int16_t* out) const;
  void copy_source(int first, int length, std::int16_t* out) const;

  const Kernels* kernels_;
  const Rules* rules_;
  const Wave* wave_ = nullptr;
  int position_ = 0;
  int fraction_ = 0;
  bool is_new_ = true;
  std::array<std::int16_t, resample_taps> history_{};  // the last samples that went in
};

}  // namespace reprise::rsp
