// The whole driver: each interrupt it gives the sequencer's tracks their voices and writes the SPU's registers.
#pragma once

#include "akao/sequencer.h"

namespace reprise::akao {

/// The frames that pass in so many interrupts.
constexpr std::int64_t frames_in(const Dialect& dialect, std::int64_t interrupts) {
  return interrupts * dialect.timer * spu::sample_rate / Dialect::timer_hertz;
}

class Driver {
 public:
  Driver(const Sequencer& sequencer, spu::Spu spu);

  /// One interrupt. The SPU must then run for the frames returned, since late drivers read its envelopes.
  int interrupt();

  Sequencer& sequencer() { return sequencer_; }
  const Sequencer& sequencer() const { return sequencer_; }
  spu::Spu& spu() { return spu_; }
  const spu::Spu& spu() const { return spu_; }
  std::int64_t interrupts() const { return interrupts_; }
  /// The channel that last keyed a voice on.
  int channel_of(int voice) const { return last_channel_[voice]; }

 private:
  using Levels = std::array<int, spu::voice_count>;

  void write(spu::Register target, std::int64_t value, int voice = 0);
  void output_pass();
  void write_song_registers();
  void write_effects();
  void write_key_offs();
  void mute();

  spu::VoiceMask serve(int track, Levels& levels);
  void write_voice(int voice, const Channel& channel, const Tone& tone, spu::StereoGain volume);
  std::optional<int> fixed_voice(int track) const;
  Levels read_levels();
  void take_from_owner(int voice);
  int allocate(int track, Levels& levels);

  Sequencer sequencer_;
  spu::Spu spu_;
  std::int64_t interrupts_ = 0;
  std::array<int, spu::voice_count> last_channel_{};
};

}  // namespace reprise::akao
