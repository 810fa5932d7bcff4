// The PlayStation's sound processor: register writes in, blocks of frames out. A copy is a snapshot.
//
// Its registers, by their offset from 0x1F801C00:
//   16 * voice + 0x0, 0x2   volume left, right   15 bits, signed: 0x3FFF is full. Sweeps (bit 15) are not modelled
//              + 0x4        pitch                4.12 samples for each frame, so 0x1000 is 44,100 Hz; at most 0x4000
//              + 0x6, 0xE   start, repeat        addresses; the console counts in 8 bytes, and this model in bytes
//              + 0x8, 0xA   envelope             see envelope.h
//   0x180                   main volume          as a voice's
//   0x184                   reverb volume        16 bits, signed
//   0x188, 0x18C            key on, key off      a bit for each voice, as in the next three
//   0x190, 0x194, 0x198     modulation, noise, reverb
//   0x1AA, bits 8 to 13     noise clock          a shift in the upper four bits, a step in the lower two
//   0x1C0 to 0x1FE          the reverb's         see reverb.h
//
// Samples, envelope levels and gains are 1.15 fixed point, and every product is rounded down. In one frame, each voice
// in rising order takes a sample (interpolated from four, or the noise), multiplies it by its envelope, and moves on by
// its pitch, which the voice below may modulate. Its two volumes then add it to the mix, and to the reverb's input if
// its bit is set. The reverb's output joins the mix, which is clipped and takes the main volume.
//
// For speed each stage does a block of frames before the next begins (kernels.h). The samples are the same.
#pragma once

#include <memory>

#include "spu/reverb.h"
#include "spu/voice.h"

namespace reprise::spu {

constexpr int voice_count = 24;
constexpr int sample_rate = 44'100;
constexpr int unit_pitch = 1 << pitch_bits;
constexpr int full_volume = 0x3FFF;
constexpr int noise_clocks = 64;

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
