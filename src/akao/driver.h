// The whole driver: each interrupt it gives the sequencer's tracks their voices and writes the SPU's registers.
//
// One interrupt, of about 240 a second:
//   1. The key-offs of the last tick, where the dialect writes them an interrupt late.
//   2. The output pass. Each sounding track, priority tracks first, steps its LFOs, gets a voice if it has struck a
//      note, and writes what has changed. Then come the song's registers, and last the key-ons.
//   3. The sequencer's tempo step, and perhaps a tick (sequencer.h).
//   4. The effect masks and key-offs of that tick, where the dialect writes them at once.
// So a note is heard one interrupt after its tick.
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

  /// One interrupt. The SPU must then run for the frames returned, since choosing a voice reads its envelopes.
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

  const Rules& rules() const { return sequencer_.rules(); }
  void write(spu::Register target, std::int64_t value, int voice = 0);
  void output_pass();
  void write_song_registers();
  void write_effects();
  void write_key_offs();
  void mute();

  spu::VoiceMask serve(int track, Levels& levels);
  void choose_voice(int track, Levels& levels);
  void write_voice(int voice, const Channel& channel, const Tone& tone, spu::StereoGain volume);
  std::optional<int> fixed_voice(int track) const;
  Levels read_levels();
  void take_from_owner(int voice);
  std::optional<int> quietest_voice(int track, const Levels& levels) const;
  void report_shortage(int track, std::optional<int> voice) const;
  int allocate(int track, Levels& levels);

  Sequencer sequencer_;
  spu::Spu spu_;
  std::int64_t interrupts_ = 0;
  std::array<int, spu::voice_count> last_channel_{};
};

}  // namespace reprise::akao
