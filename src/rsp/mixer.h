// What the RSP does in one update: every voice into one or more stereo outputs, each with its own reverb.
#pragma once

#include "rsp/fader.h"
#include "rsp/voice.h"

namespace reprise::rsp {

/// One voice's part in an update.
struct Job {
  int voice = 0;
  const VoiceSettings* settings = nullptr;
  std::uint32_t outputs = 0;  // one bit for each in which it is heard
};

/// A copy is a snapshot. Only construction and copying allocate.
class Mixer {
 public:
  Mixer(Microcode microcode, int voices, std::span<const ReverbSettings> buses, std::size_t outputs, KernelSet kernels);

  void start(int number, const Wave& wave, const VoiceSettings& settings);
  Voice& voice(int number) { return voices_[number]; }

  /// Voices are added in the order of `jobs`. With no blocks they only move on.
  void run(std::span<const Job> jobs, int count, std::span<Block> blocks);

 private:
  struct Output {
    std::vector<Reverb> buses;
    StereoSamples dry{};
    StereoSamples wet{};
  };

  void run_voice(const Job& job, int count, std::uint32_t outputs, bool has_bus);

  Microcode microcode_;
  const Kernels* kernels_;
  int bus_count_;
  std::vector<Voice> voices_;
  std::vector<Fader> faders_;
  std::vector<Output> outputs_;
  Samples samples_{};
};

}  // namespace reprise::rsp
