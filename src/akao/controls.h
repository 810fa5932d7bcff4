// What instructions do to a track, where that needs nothing but the track and the dialect's rules.
#pragma once

#include "akao/channel.h"

namespace reprise::akao {

// Flow.
void jump_on_pass(Channel& channel, int pass, int target);
void break_on_pass(Channel& channel, int pass, int target);
void call(Channel& channel, int target);

// Time.
void set_next_length(Channel& channel, int ticks);
/// `change` is from the last event's length; 0 ends it.
void set_fixed_length(Channel& channel, int change);
void start_legato(Channel& channel);
void start_full_length(Channel& channel, const Rules& rules);

// Pitch.
void move_octave(Channel& channel, int octaves);
void set_transposition(Channel& channel, int steps);
void set_tuning(Channel& channel, const Rules& rules, int amount);
void arm_bend(Channel& channel, int ticks, int steps);
void start_portamento(Channel& channel, int ticks);

// Level.
void set_master(Channel& channel, int level);
void slide_master(Channel& channel, int ticks, int level);
void set_volume(Channel& channel, const Rules& rules, int level);
void slide_volume(Channel& channel, int ticks, int level);
void set_volume_ramp(Channel& channel, int from, int ticks, int to);
/// Channel::pan for a position from 0 (left) to 127.
int pan_word(const Rules& rules, int position);
void set_pan(Channel& channel, const Rules& rules, int position);
void slide_pan(Channel& channel, const Rules& rules, int ticks, int position);
void set_balance(Channel& channel, int share);
void slide_balance(Channel& channel, int ticks, int share);

// Envelopes. They act on the overlay voice too.
void change_envelope(Channel& channel, std::uint32_t mask, spu::Adsr from);
void set_envelope(Channel& channel, spu::Adsr::Field field, int value);
/// The same, and it outlasts the loading of a zone or drum if Rules::rates_lock.
void set_rate(Channel& channel, const Rules& rules, spu::Adsr::Field field, int rate);
void set_decay_and_sustain(Channel& channel, int rate, int level);
void set_attack_mode(Channel& channel, int mode);
void set_sustain_mode(Channel& channel, const Rules& rules, int mode);
void set_release_mode(Channel& channel, int mode);
void hold_release(Channel& channel, int rate);
/// Goes back to plain notes if the track is in that mode.
void leave_mode(Channel& channel, NoteMode mode);

// LFOs.
void start_lfo(Channel& channel, LfoUnit unit, int delay, int rate, int wave);
void set_depth(Channel& channel, const Rules& rules, LfoUnit unit, int depth);
void slide_depth(Channel& channel, const Rules& rules, LfoUnit unit, int ticks, int depth);
void stop_lfo(Channel& channel, LfoUnit unit);
/// Vibrato scales with the pitch, so notes and depth changes both call this.
void update_vibrato_amplitude(Channel& channel);

}  // namespace reprise::akao
