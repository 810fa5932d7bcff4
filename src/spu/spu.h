// The PlayStation's sound processor: register writes in, blocks of frames out. A copy is a snapshot.
#pragma once

#include <memory>

#include "spu/reverb.h"
#include "spu/voice.h"

namespace reprise::spu {

constexpr int voice_count = 24;
constexpr int sample_rate = 44'100;
constexpr int unit_pitch = 1 << pitch_bits;
constexpr int full_volume = 0x3FFF;

using VoiceMask = std::uint32_t;
constexpr VoiceMask all_voices = (1U << voice_count) - 1;

enum class Register : std::uint8_t {
  // One for each voice.
  volume_left,
  volume_right,
  pitch,
  start,
  repeat,
  adsr,
  // Shared. The first five take a VoiceMask; the volumes set both sides.
  key_on,
  key_off,
  modulation,
  noise,
  reverb,
  noise_clock,
  reverb_volume,
  main_volume,
};

struct Write {
  Register target;
  std::uint32_t value;
  int voice = 0;
};

/// A signed 15-bit volume register as a gain, where 0x8000 is 1.
constexpr int gain_of(std::uint32_t volume) { return static_cast<std::int16_t>(volume << 1); }

/// A reverb and an output stage for some of the voices. The console has one; stems take one each.
struct Output {
  explicit Output(int reverb_type) : reverb(reverb_type) {}

  VoiceMask voices = all_voices;
  Reverb reverb;
  StereoSum plain{};
  StereoSum sent{};
};

class Spu {
 public:
  Spu(std::shared_ptr<const Memory> memory, KernelSet kernels);

  void write(const Write& write);

  /// Makes up to `max_block_frames` frames in one block for each output. With no outputs it only moves on.
  void run(int frames, std::span<Output> outputs, std::span<Block> blocks);

  const Voice& voice(int number) const { return voices_[number]; }
  VoiceMask reverb_voices() const { return reverb_; }
  VoiceMask noise_voices() const { return noise_; }
  VoiceMask modulated_voices() const { return modulated_; }

 private:
  void run_noise(int frames, BlockOf<std::int32_t>& noise);
  void run_voices(int frames, std::span<Output> outputs);

  std::shared_ptr<const Memory> memory_;
  const Kernels* kernels_;
  std::array<Voice, voice_count> voices_{};
  VoiceMask running_ = 0;
  VoiceMask modulated_ = 0;
  VoiceMask noise_ = 0;
  VoiceMask reverb_ = 0;
  int reverb_gain_ = 0;
  int main_gain_ = 0;
  int noise_clock_ = 0;
  int noise_timer_ = 0;
  std::uint16_t noise_value_ = 1;
};

}  // namespace reprise::spu
