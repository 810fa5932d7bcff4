// The part of the driver that reads the song: ticks, instructions, notes and slides. It knows nothing of the SPU.
//
// Each interrupt adds the tempo to a 16-bit counter, and a tick is taken when that overflows. In a tick, each track in
// turn does this:
//   1. It counts down `wait` and `gate`.
//   2. If `wait` has run out, it executes instructions (commands.cpp) up to a note, tie or rest, and plays that
//      (events.cpp). Otherwise, if `gate` has run out, it asks for a key-off.
//   3. It steps its slides, timers and LFO delays.
// Then the tempo and the reverb depth slide. What a tick changes is heard after the next output pass (driver.h).
#pragma once

#include "akao/agenda.h"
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
  const Rules& rules() const { return song_->dialect->rules; }
  const Song& song() const { return *song_; }
  Observer* observer() const { return observer_; }
  Channel& channel(int track) { return channels_[track]; }
  const Channel& channel(int track) const { return channels_[track]; }

  /// The latest tick taken; negative while the driver counts in.
  Tick tick() const { return tick_; }
  /// How far it is to the next tick, from 0 to 1.
  double tick_fraction() const { return clock_.fraction(); }
  int tempo() const { return static_cast<std::uint16_t>(tempo_.value >> tempo_shift); }
  int reverb_depth() const { return reverb_depth_.value >> rules().reverb_fraction_bits; }
  int noise_clock() const { return noise_clock_; }
  int reserved_voices() const { return reserved_voices_; }
  ChannelMask live() const { return live_; }
  /// The tracks that read, slid or keyed off in the latest tick. The others only counted down.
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
  static constexpr int tempo_shift = 16;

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
  void tick_song();
  void tick_channel(int track);
  void skip_idle_ticks(int track);
  Instruction fetch(int position) const;
  void read_to_event(int track);
  void step_slides(int track, int ticks);
  void step_depth_slide(Channel& channel, LfoUnit unit) const;
  void end_track(int track);
  void fail_track(int track, Fault fault, int offset);
  void report(int track, Fault fault, int offset) const;
  void key_off(int track);
  void key_off(int track, KeysOff when);
  const Articulation& instrument_of(const Channel& channel) const { return (*bank_)[channel.tone.instrument]; }

  // commands.cpp
  void execute(int track, const Instruction& instruction);
  void close_loop(int track, std::optional<int> times);
  void jump_if(Channel& channel, int least, int target) const;
  void start_sound_effect(int track, std::array<int, 2> starts);
  void set_reverb_depth(int depth);
  void slide_reverb_depth(int ticks, int depth);

  // effects.cpp
  void set_effect(int track, EffectUnit unit, bool on);
  void stop_effect(int track, EffectUnit unit);
  void toggle_effect_after(int track, EffectUnit unit, int ticks);
  void pulse_effect(int track, EffectUnit unit, int ticks);
  void step_toggle_timer(int track, EffectUnit unit);
  void stop_all_effects(int track);
  void set_noise_clock(int clock);

  // spare_voices.cpp
  int spare_voice() const;
  bool claim_spare(int track, int& voice, int offset);
  void start_overlay(int track, int first, int second, int offset);
  void start_alternate(int track, int release, int offset);
  void stop_alternate(Channel& channel) const;

  // tones.cpp
  void load_instrument(Channel& channel, int number) const;
  void switch_instrument(Channel& channel, int number) const;
  void play_instrument(Channel& channel, int number) const;
  void play_instrument_loop(Channel& channel, int number) const;
  void reset_envelope(Channel& channel) const;
  void restore_release(Channel& channel) const;
  void start_drums(Channel& channel, const Instruction& instruction) const;
  void start_key_split(Channel& channel, const Instruction& instruction) const;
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
  Agenda agenda_;
  ChannelMask priority_;
  std::array<ChannelMask, effect_count> effect_tracks_{};
  std::array<spu::VoiceMask, effect_count> effect_voices_{};
  Clock clock_;
  Clock effect_clock_;
  LongSlide tempo_{high_half};  // the fastest, until the song sets one
  LongSlide reverb_depth_;
  Tick tick_;
  std::uint32_t interrupts_ = 0;
  int backlog_ = 0;  // see read_to_event()
  int noise_clock_ = 0;
  int reserved_voices_ = 0;
  int effect_owner_ = 0;
  bool pausing_ = false;
  bool skims_ = false;
};

}  // namespace reprise::akao
