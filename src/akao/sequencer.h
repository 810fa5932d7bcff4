// The part of the driver that reads the song: ticks, instructions, notes and slides. It knows nothing of the SPU.
#pragma once

#include "akao/bank.h"
#include "akao/channel.h"
#include "akao/observer.h"

namespace reprise::akao {

/// The song's tracks, then two for the sound effects that a song may start.
constexpr int first_effect_track = max_tracks;
constexpr int channel_count = max_tracks + 2;
using ChannelMask = std::uint64_t;

/// What the ticks leave for the output pass to do.
struct Requests {
  ChannelMask key_on = 0;
  ChannelMask key_off = 0;
  bool effects = false;
  bool reverb_depth = false;
  bool noise_clock = false;
  bool mute = false;
};

class Sequencer {
 public:
  /// The song, the bank and the observer must outlive it.
  Sequencer(const Song& song, const Bank& bank, int condition, Observer* observer = nullptr);

  /// The tempo step of one interrupt. True if the song took a tick.
  bool advance();
  /// One track's share of an output pass: steps its LFOs, then recomputes its volumes and pitch if they changed.
  /// More `passes` step the LFOs that often, for a caller that does not need every value.
  void refresh(int track, int passes = 1);

  const Dialect& dialect() const { return *song_->dialect; }
  const Song& song() const { return *song_; }
  Observer* observer() const { return observer_; }
  Channel& channel(int track) { return channels_[track]; }
  const Channel& channel(int track) const { return channels_[track]; }

  /// The latest tick taken; negative while the driver counts in.
  Tick tick() const { return tick_; }
  /// How far it is to the next tick, from 0 to 1.
  double tick_fraction() const { return clock_.fraction(); }
  int tempo() const { return static_cast<std::uint16_t>(tempo_.value >> 16); }
  int reverb_depth() const { return reverb_depth_.value >> reverb_shift(); }
  int noise_clock() const { return noise_clock_; }
  int reserved_voices() const { return reserved_voices_; }
  ChannelMask live() const { return live_; }
  /// The tracks that read or slid in the latest tick. The others only counted down.
  ChannelMask stirred() const { return stirred_; }
  ChannelMask priority() const { return priority_; }
  ChannelMask effect_tracks(EffectUnit unit) const { return effect_tracks_[unit]; }
  /// The voices that those tracks held when the masks were last rebuilt.
  spu::VoiceMask effect_voices(EffectUnit unit) const { return effect_voices_[unit]; }
  /// The track that a channel is heard as.
  int owner_of(int track) const { return track < first_effect_track ? track : effect_owner_; }
  spu::VoiceMask voices_of(ChannelMask tracks) const;

  /// For a caller that looks at a track only when it reads: slides then take the ticks up to there in one stride.
  void skim() { skims_ = true; }
  void set_condition(int condition) { condition_ = condition; }
  void rebuild_effect_voices();

  Requests requests;

 private:
  class Clock {
   public:
    bool advance(int tempo) {
      sum_ = (sum_ & 0xFFFF) + tempo;
      return sum_ > 0xFFFF;
    }
    double fraction() const { return (sum_ & 0xFFFF) / 65536.0; }

   private:
    int sum_ = 1;
  };

  enum class Upcoming : std::uint8_t { note, tie, rest };

  // sequencer.cpp
  void start_channel(int track, int position, int wait);
  void tick_channel(int track);
  void schedule(int track);
  void read_to_event(int track);
  void step_slides(int track);
  void step_lfo_slides(Channel& channel) const;
  void end_track(int track);
  void fail_track(int track, Fault fault, int offset);
  void report(int track, Fault fault, int offset) const;
  void key_off(int track);
  void set_effect(int track, EffectUnit unit, bool on);
  int reverb_shift() const { return dialect().late() ? 12 : 16; }
  int pan_word(int pan) const { return (dialect().dynamic_voices ? (pan + 64) & 0xFF : pan) << 8; }
  const Articulation& instrument_of(const Channel& channel) const { return (*bank_)[channel.tone.instrument]; }

  // commands.cpp
  void execute(int track, const Instruction& instruction);
  void execute_flow(int track, const Instruction& instruction);
  void execute_time(Channel& channel, const Instruction& instruction) const;
  void execute_pitch(Channel& channel, const Instruction& instruction) const;
  void execute_level(Channel& channel, const Instruction& instruction) const;
  void execute_lfo(Channel& channel, const Instruction& instruction) const;
  void execute_effect(int track, const Instruction& instruction);
  void execute_voices(int track, const Instruction& instruction);
  void execute_song(const Instruction& instruction);
  void start_effect(int track, const Instruction& instruction);
  int spare_voice() const;

  // tones.cpp
  void execute_sound(Channel& channel, const Instruction& instruction) const;
  void load_instrument(Channel& channel, int number) const;
  void change_instrument(Channel& channel, const Instruction& instruction) const;
  void restore_release(Channel& channel) const;
  void select_table(Channel& channel, const Instruction& instruction) const;
  void load_with_overrides(Channel& channel, int number, const Overrides& overrides) const;
  void choose_zone(Channel& channel, int key) const;
  int load_drum(int track, int key);

  // events.cpp
  void play(int track, const Instruction& event);
  Upcoming look_ahead(int track);
  void set_length(Channel& channel, const Instruction& event, Upcoming upcoming) const;
  void play_rest(int track);
  void play_note(int track, int note);
  void strike(int track);
  int start_melodic(int track, int key);
  void restart_lfos(Channel& channel) const;
  void start_armed_bend(Channel& channel) const;

  // modulation.cpp
  void apply_wave(Channel& channel, LfoUnit unit, int wave) const;
  void compute_volume(int track);
  int chained_pitch(int track) const;

  const Song* song_;
  const Bank* bank_;
  Observer* observer_;
  int condition_;
  std::array<Channel, channel_count> channels_{};
  ChannelMask live_ = 0;
  ChannelMask stirred_ = 0;
  ChannelMask sliding_ = 0;
  std::array<TrackMask, 64> agenda_{};  // the tracks that have something to do, by tick, in a ring
  ChannelMask priority_;
  std::array<ChannelMask, effect_count> effect_tracks_{};
  std::array<spu::VoiceMask, effect_count> effect_voices_{};
  Clock clock_;
  Clock effect_clock_;
  Slide tempo_{static_cast<std::int32_t>(0xFFFF0000)};
  Slide reverb_depth_;
  Tick tick_;
  std::uint32_t interrupts_ = 0;
  int backlog_ = 0;  // instructions read or looked ahead at, beyond what the interrupts so far allow
  int noise_clock_ = 0;
  int reserved_voices_ = 0;
  int effect_owner_ = 0;
  bool pausing_ = false;
  bool skims_ = false;
};

/// Vibrato scales with the pitch, so notes and depth changes both call this.
void update_vibrato_amplitude(Channel& channel);

}  // namespace reprise::akao
