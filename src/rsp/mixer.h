// What the Nintendo 64's signal processor, the RSP, does for sound. It has no registers: for each update the driver
// hands it a list of commands. Here that is a Job for each voice, with its VoiceSettings.
//
// One voice:    wave -> resampler -> gain -> filter -> comb -> fader -+-> dry left and right
//                                                                     +-> wet left and right, by the send
//
// One update, which is a multiple of 8 samples long:
//   1. The dry pair is cleared.
//   2. For each reverb bus:
//      a. the oldest samples of its rings become the wet pair, and are mixed into the dry pair;
//      b. the wet pair is scaled by the feedback, and its sides leak into each other;
//      c. the bus's voices are added, in the order of their numbers;
//      d. the wet pair is filtered and written back to the rings.
//   3. Voices on a bus that does not exist are added, dry only.
//   4. The dry pair is the output.
//
// Units: samples are signed 16-bit, and every sum saturates. A gain of 32768 is 1. Positions and steps in a wave have
// 16 bits of fraction. rules.h says how the games' mixers differ, and kernels_scalar.cpp has the arithmetic.
#pragma once

#include "rsp/fader.h"
#include "rsp/resampler.h"
#include "rsp/tone_shaper.h"

namespace reprise::rsp {

/// One voice's part in an update.
struct Job {
  int voice = 0;
  const VoiceSettings* settings = nullptr;
  std::uint32_t outputs = 0;  // one bit for each in which it is heard
};

/// Mixes into one or more stereo outputs, each with its own reverb. A copy is a snapshot. Only construction and
/// copying allocate.
class Mixer {
 public:
  /// `rules` must outlive it.
  Mixer(const Rules& rules, int voices, std::span<const ReverbSettings> buses, std::size_t outputs, KernelSet kernels);

  /// `wave` must outlive the note.
  void start(int voice, const Wave& wave, const VoiceSettings& settings);
  void change_wave(int voice, const Wave& wave) { voices_[voice].resampler.change_wave(wave); }
  /// Its sample has ended, and it adds nothing more.
  bool is_over(int voice) const { return voices_[voice].resampler.is_over(); }

  /// Voices are added in the order of `jobs`. With no blocks they only move on.
  void run(std::span<const Job> jobs, int count, std::span<Block> blocks);

 private:
  struct Voice {
    Resampler resampler;
    ToneShaper shaper;
    Fader fader;
  };

  struct Output {
    std::vector<Reverb> buses;
    StereoSamples dry{};
    StereoSamples wet{};
  };

  void run_voice(const Job& job, int count, std::uint32_t outputs);

  const Rules* rules_;
  const Kernels* kernels_;
  int bus_count_;
  std::vector<Voice> voices_;
  std::vector<Output> outputs_;
  Samples samples_{};
  ResamplerSpace resampler_space_;
  FaderSpace fader_space_;
};

}  // namespace reprise::rsp
