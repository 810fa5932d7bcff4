// What each instruction does. The table in opcodes.cpp names their operands.
#include "akao/controls.h"
#include "akao/sequencer.h"

namespace reprise::akao {

// NOLINTNEXTLINE(readability-function-size): a line for each instruction, so that the compiler misses none
void Sequencer::execute(int track, const Instruction& instruction) {
  using enum Role;
  using spu::Adsr;
  const Instruction& in = instruction;
  Channel& channel = channels_[track];
  switch (in.op) {
    case Op::note:
    case Op::tie:
    case Op::rest: play(track, in); break;
    case Op::undefined: fail_track(track, Fault::undefined_opcode, in.offset); break;

    case Op::end: end_track(track); break;
    case Op::loop: channel.loops.push(channel.position); break;
    case Op::repeat: close_loop(track, in[times]); break;
    case Op::forever: close_loop(track, std::nullopt); break;
    case Op::jump: channel.position = in[target]; break;
    case Op::jump_if: jump_if(channel, in[least], in[target]); break;
    case Op::jump_on_pass: jump_on_pass(channel, in[pass], in[target]); break;
    case Op::break_on_pass: break_on_pass(channel, in[pass], in[target]); break;
    case Op::call: call(channel, in[target]); break;
    case Op::pattern_return: channel.position = channel.return_to; break;
    case Op::pause: pausing_ = true; break;
    case Op::sound_effect: start_sound_effect(track, {in[first], in[second]}); break;

    case Op::next_length: set_next_length(channel, in[ticks]); break;
    case Op::fixed_length: set_fixed_length(channel, in[ticks]); break;
    case Op::legato: start_legato(channel); break;
    case Op::full_length: start_full_length(channel, rules()); break;
    case Op::legato_off:
    case Op::full_length_off: break;  // they have acted already, in look_ahead()
    case Op::whole_notes: channel.whole = true; break;
    case Op::whole_notes_off: channel.whole = false; break;

    case Op::octave: channel.octave = in[number]; break;
    case Op::octave_up: move_octave(channel, 1); break;
    case Op::octave_down: move_octave(channel, -1); break;
    case Op::transpose: set_transposition(channel, in[Role::semitones]); break;
    case Op::transpose_by: set_transposition(channel, channel.transpose + in[Role::semitones]); break;
    case Op::tune: set_tuning(channel, rules(), in[amount]); break;
    case Op::tune_by: set_tuning(channel, rules(), channel.fine + in[amount]); break;
    case Op::bend: arm_bend(channel, in[ticks], in[Role::semitones]); break;
    case Op::portamento: start_portamento(channel, in[ticks]); break;
    case Op::portamento_off: channel.portamento = 0; break;
    case Op::random_detune: channel.random_depth = in[depth]; break;
    case Op::random_detune_off: channel.random_depth = 0; break;

    case Op::master: set_master(channel, in[level]); break;
    case Op::master_slide: slide_master(channel, in[ticks], in[level]); break;
    case Op::volume: set_volume(channel, rules(), in[level]); break;
    case Op::volume_slide: slide_volume(channel, in[ticks], in[level]); break;
    case Op::volume_ramp: set_volume_ramp(channel, in[from], in[ticks], in[to]); break;
    case Op::pan: set_pan(channel, rules(), in[position]); break;
    case Op::pan_slide: slide_pan(channel, rules(), in[ticks], in[position]); break;

    case Op::instrument: play_instrument(channel, in[number]); break;
    case Op::instrument_loop: play_instrument_loop(channel, in[number]); break;
    case Op::drums_on: start_drums(channel, in); break;
    case Op::drums_off: leave_mode(channel, NoteMode::drums); break;
    case Op::key_split: start_key_split(channel, in); break;

    case Op::attack: set_rate(channel, rules(), Adsr::attack_rate, in[rate]); break;
    case Op::decay: set_envelope(channel, Adsr::decay_rate, in[rate]); break;
    case Op::sustain_level: set_envelope(channel, Adsr::sustain_level, in[level]); break;
    case Op::decay_sustain: set_decay_and_sustain(channel, in[rate], in[level]); break;
    case Op::sustain_rate: set_rate(channel, rules(), Adsr::sustain_rate, in[rate]); break;
    case Op::release: set_rate(channel, rules(), Adsr::release_rate, in[rate]); break;
    case Op::attack_mode: set_attack_mode(channel, in[mode]); break;
    case Op::sustain_mode: set_sustain_mode(channel, rules(), in[mode]); break;
    case Op::release_mode: set_release_mode(channel, in[mode]); break;
    case Op::envelope_reset: reset_envelope(channel); break;
    case Op::hold_release: hold_release(channel, in[rate]); break;
    case Op::hold_release_off: restore_release(channel); break;

    case Op::vibrato: start_lfo(channel, vibrato, in[delay], in[rate], in[wave]); break;
    case Op::vibrato_depth: set_depth(channel, rules(), vibrato, in[depth]); break;
    case Op::vibrato_depth_slide: slide_depth(channel, rules(), vibrato, in[ticks], in[depth]); break;
    case Op::vibrato_rate_slide: channel.lfos[vibrato].slide_rate(in[rate], in[ticks]); break;
    case Op::vibrato_off: stop_lfo(channel, vibrato); break;
    case Op::tremolo: start_lfo(channel, tremolo, in[delay], in[rate], in[wave]); break;
    case Op::tremolo_depth: set_depth(channel, rules(), tremolo, in[depth]); break;
    case Op::tremolo_depth_slide: slide_depth(channel, rules(), tremolo, in[ticks], in[depth]); break;
    case Op::tremolo_rate_slide: channel.lfos[tremolo].slide_rate(in[rate], in[ticks]); break;
    case Op::tremolo_off: stop_lfo(channel, tremolo); break;
    case Op::autopan: start_lfo(channel, autopan, 0, in[rate], in[wave]); break;
    case Op::autopan_depth: set_depth(channel, rules(), autopan, in[depth]); break;
    case Op::autopan_depth_slide: slide_depth(channel, rules(), autopan, in[ticks], in[depth]); break;
    case Op::autopan_rate_slide: channel.lfos[autopan].slide_rate(in[rate], in[ticks]); break;
    case Op::autopan_off: stop_lfo(channel, autopan); break;

    case Op::reverb_on:
    case Op::reverb_send:  // the level is not modelled
    case Op::reverb_send_slide: set_effect(track, reverb, true); break;
    case Op::reverb_off: stop_effect(track, reverb); break;
    case Op::noise_on: set_effect(track, noise, true); break;
    case Op::noise_off: stop_effect(track, noise); break;
    case Op::noise_for: pulse_effect(track, noise, in[ticks]); break;
    case Op::noise_toggle: toggle_effect_after(track, noise, in[ticks]); break;
    case Op::noise_clock: set_noise_clock(in[clock]); break;
    case Op::fm_on: set_effect(track, modulation, true); break;
    case Op::fm_off: stop_effect(track, modulation); break;
    case Op::fm_for: pulse_effect(track, modulation, in[ticks]); break;
    case Op::fm_toggle: toggle_effect_after(track, modulation, in[ticks]); break;
    case Op::pitch_chain_on: channel.pitch_chain = true; break;
    case Op::pitch_chain_off: channel.pitch_chain = false; break;
    case Op::volume_chain_on: channel.volume_chain = true; break;
    case Op::volume_chain_off: channel.volume_chain = false; break;
    case Op::effects_off: stop_all_effects(track); break;

    case Op::overlay: start_overlay(track, in[first], in[second], in.offset); break;
    case Op::overlay_off: channel.overlay_voice = no_voice; break;
    case Op::balance: set_balance(channel, in[share]); break;
    case Op::balance_slide: slide_balance(channel, in[ticks], in[share]); break;
    case Op::alternate: start_alternate(track, in[release], in.offset); break;
    case Op::alternate_off: stop_alternate(channel); break;
    case Op::reserve: reserved_voices_ = in[voices]; break;
    case Op::reserve_off: reserved_voices_ = 0; break;
    case Op::priority_on: set_bit(priority_, track, true); break;
    case Op::priority_off: set_bit(priority_, track, false); break;

    case Op::tempo: tempo_.set(in[Role::tempo] << tempo_shift); break;
    case Op::tempo_slide: tempo_.start(in[Role::tempo] << tempo_shift, in[ticks], high_half); break;
    case Op::reverb_depth: set_reverb_depth(in[depth]); break;
    case Op::reverb_depth_slide: slide_reverb_depth(in[ticks], in[depth]); break;
    case Op::time_signature:  // the bar counter is for the game alone; observers keep their own
    case Op::bar:
    case Op::ignored: break;
  }
}

/// With no `times` it is endless.
void Sequencer::close_loop(int track, std::optional<int> times) {
  Channel& channel = channels_[track];
  LoopStack& loops = channel.loops;
  // The slot is then that of the `loop` that overwrote it, which is the byte before its start.
  if (loops.is_overwritten()) report(track, Fault::loops_too_deep, loops.current().start - 1);
  if (times && loops.is_on_pass(*times)) return loops.pop();
  ++loops.current().passes;
  channel.position = loops.current().start;
}

void Sequencer::jump_if(Channel& channel, int least, int target) const {
  if (condition_ == 0 && !rules().jump_if_takes_zero) return;
  if (condition_ >= least) channel.position = target;
}

/// A start of 0 is none.
void Sequencer::start_sound_effect(int track, std::array<int, 2> starts) {
  constexpr int effect_master = 87;  // matches the level in the one log that we have of an effect
  effect_owner_ = owner_of(track);
  for (const int slot : {0, 1}) {
    const int effect = first_effect_track + slot;
    if (starts[slot] == 0 || effect == track) continue;
    start_channel(effect, starts[slot], 1);
    channels_[effect].master.set(effect_master << byte_shift);
  }
}

void Sequencer::set_reverb_depth(int depth) {
  reverb_depth_.set(depth << rules().reverb_fraction_bits);
  requests.reverb_depth = true;
}

void Sequencer::slide_reverb_depth(int ticks, int depth) {
  const int bits = rules().reverb_fraction_bits;
  reverb_depth_.start(depth << bits, ticks, ~((1 << bits) - 1));
}

}  // namespace reprise::akao
