// Reverb, noise and pitch modulation: a bit for each track, which reaches the SPU as a bit for each of its voices.
#include "akao/sequencer.h"

namespace reprise::akao {

void Sequencer::set_effect(int track, EffectUnit unit, bool on) {
  set_bit(effect_tracks_[unit], track, on);
  requests.effects = true;
  if (rules().effect_masks == Written::same_interrupt) effect_voices_[unit] = voices_of(effect_tracks_[unit] & live_);
}

void Sequencer::stop_effect(int track, EffectUnit unit) {
  channels_[track].toggle_timers[unit] = 0;
  set_effect(track, unit, false);
}

/// The timer also counts the tick that sets it.
void Sequencer::toggle_effect_after(int track, EffectUnit unit, int ticks) {
  channels_[track].toggle_timers[unit] = ticks + 1;
}

void Sequencer::pulse_effect(int track, EffectUnit unit, int ticks) {
  set_effect(track, unit, true);
  toggle_effect_after(track, unit, ticks);
}

void Sequencer::step_toggle_timer(int track, EffectUnit unit) {
  int& timer = channels_[track].toggle_timers[unit];
  --timer;
  if (timer == 0) set_effect(track, unit, !has_bit(effect_tracks_[unit], track));
}

/// The LFOs stop where they stand: unlike `vibrato_off` and its like, this leaves their output (probes reset_effects).
void Sequencer::stop_all_effects(int track) {
  Channel& channel = channels_[track];
  for (Lfo& lfo : channel.lfos) lfo.on = false;
  for (const EffectUnit unit : {reverb, noise, modulation}) stop_effect(track, unit);
  channel.pitch_chain = channel.volume_chain = false;
  channel.legato = channel.full_length = false;
}

/// A number that is too large for the clock is added to it.
void Sequencer::set_noise_clock(int clock) {
  noise_clock_ = clock < spu::noise_clocks ? clock : (noise_clock_ + clock) % spu::noise_clocks;
  requests.noise_clock = true;
}

void Sequencer::rebuild_effect_voices() {
  for (const EffectUnit unit : {reverb, noise, modulation})
    effect_voices_[unit] = voices_of(effect_tracks_[unit] & live_);
}

spu::VoiceMask Sequencer::voices_of(ChannelMask tracks) const {
  spu::VoiceMask voices = 0;
  for (const int track : Bits(tracks)) {
    const Channel& channel = channels_[track];
    const int spare = channel.overlay_voice != no_voice ? channel.overlay_voice : channel.alternate_voice;
    if (channel.voice != no_voice) set_bit(voices, channel.voice);
    if (spare != no_voice) set_bit(voices, spare);
  }
  return voices;
}

}  // namespace reprise::akao
