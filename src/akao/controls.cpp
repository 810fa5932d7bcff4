#include "akao/controls.h"

#include "akao/pitch.h"

namespace reprise::akao {
namespace {

using spu::Adsr;

constexpr int high_byte = 0xFF00;

std::int32_t volume_word(int level) { return static_cast<std::int8_t>(level) * (1 << volume_shift); }

int depth_word(const Rules& rules, LfoUnit unit, int depth) {
  if (unit == autopan) return depth << (byte_shift - 1);
  return (unit == tremolo ? depth & rules.tremolo_depth_mask : depth) << byte_shift;
}

}  // namespace

void jump_on_pass(Channel& channel, int pass, int target) {
  if (channel.loops.is_on_pass(pass)) channel.position = target;
}

void break_on_pass(Channel& channel, int pass, int target) {
  if (!channel.loops.is_on_pass(pass)) return;
  channel.position = target;
  channel.loops.pop();
}

void call(Channel& channel, int target) {
  channel.return_to = channel.position;
  channel.position = target;
}

void set_next_length(Channel& channel, int ticks) {
  channel.last_length = channel.wait = channel.gate = static_cast<std::uint16_t>(ticks);
  channel.fixed_length = 0;
}

void set_fixed_length(Channel& channel, int change) {
  channel.fixed_length = change == 0 ? 0 : std::clamp(channel.last_length + change, 1, int{UINT8_MAX});
}

void start_legato(Channel& channel) {
  channel.legato = true;
  channel.joined = channel.full_length = false;
}

void start_full_length(Channel& channel, const Rules& rules) {
  if (!rules.has_full_length) return;
  channel.full_length = true;
  channel.legato = channel.joined = false;
}

void move_octave(Channel& channel, int octaves) {
  constexpr int octave_mask = 15;
  channel.octave = (channel.octave + octaves) & octave_mask;
}

void set_transposition(Channel& channel, int steps) { channel.transpose = static_cast<std::int16_t>(steps); }

void set_tuning(Channel& channel, const Rules& rules, int amount) {
  channel.fine = static_cast<std::int16_t>(amount);
  if (!rules.tunes_held_note) return;
  channel.detune = detune_of(channel.base, channel.fine);
  channel.changes.pitch = true;
}

void arm_bend(Channel& channel, int ticks, int steps) {
  channel.armed_bend_ticks = ticks;
  channel.armed_bend = steps;
}

void start_portamento(Channel& channel, int ticks) {
  channel.portamento = ticks;
  channel.previous_key = channel.previous_transpose = 0;
  start_legato(channel);
}

/// Unlike `volume` and `pan`, it does not stop its slide (probe ff9/mix101).
void set_master(Channel& channel, int level) {
  channel.master.move_to(level << byte_shift);
  channel.changes.volume = true;
}

void slide_master(Channel& channel, int ticks, int level) {
  channel.master.start(level << byte_shift, ticks, full_level << byte_shift);
}

void set_volume(Channel& channel, const Rules& rules, int level) {
  if (rules.volume_scales_drums && channel.mode == NoteMode::drums) {
    channel.drum_gain = level << (volume_shift - 16);  // the top half of a volume
    return;
  }
  channel.volume.set(volume_word(level));
  channel.volume_ramp.reset();
  channel.changes.volume = true;
}

void slide_volume(Channel& channel, int ticks, int level) {
  channel.volume_ramp.reset();
  channel.volume.start(volume_word(level), ticks, high_half);
}

void set_volume_ramp(Channel& channel, int from, int ticks, int to) {
  channel.volume_ramp = LongSlide{volume_word(from)};
  channel.volume_ramp->start(volume_word(to), ticks);
}

/// The curved law's table has the positions in its middle half.
int pan_word(const Rules& rules, int position) {
  const int index = rules.pan_law == PanLaw::curved ? (position + centre_pan) & 0xFF : position;
  return index << byte_shift;
}

void set_pan(Channel& channel, const Rules& rules, int position) {
  channel.pan.set(pan_word(rules, position));
  channel.changes.volume = true;
}

void slide_pan(Channel& channel, const Rules& rules, int ticks, int position) {
  channel.pan.start(pan_word(rules, position), ticks, high_byte);
}

void set_balance(Channel& channel, int share) {
  channel.balance.set(share << byte_shift);
  channel.changes.volume |= channel.overlay_voice != no_voice;
}

void slide_balance(Channel& channel, int ticks, int share) {
  channel.balance.start(share << byte_shift, ticks, high_byte);
}

void change_envelope(Channel& channel, std::uint32_t mask, Adsr from) {
  channel.tone.adsr.take(mask, from);
  channel.overlay_tone.adsr.take(mask, from);
  channel.changes.adsr |= mask;
}

void set_envelope(Channel& channel, Adsr::Field field, int value) {
  Adsr adsr;
  adsr.set(field, value);
  change_envelope(channel, field.mask(), adsr);
}

void set_rate(Channel& channel, const Rules& rules, Adsr::Field field, int rate) {
  set_envelope(channel, field, rate);
  if (rules.rates_lock) channel.locked_adsr |= field.mask();
}

void set_decay_and_sustain(Channel& channel, int rate, int level) {
  set_envelope(channel, Adsr::decay_rate, rate);
  set_envelope(channel, Adsr::sustain_level, level);
}

void set_attack_mode(Channel& channel, int mode) {
  set_envelope(channel, Adsr::attack_exponential, static_cast<int>(mode == exponential_attack));
}

void set_sustain_mode(Channel& channel, const Rules& rules, int mode) {
  Adsr adsr;
  set_sustain_mode(adsr, mode, rules);
  change_envelope(channel, Adsr::sustain_falls.mask() | Adsr::sustain_exponential.mask(), adsr);
}

void set_release_mode(Channel& channel, int mode) {
  set_envelope(channel, Adsr::release_exponential, static_cast<int>(mode == exponential_release));
}

void hold_release(Channel& channel, int rate) {
  set_envelope(channel, Adsr::release_rate, rate);
  channel.locked_adsr |= Adsr::release_rate.mask();
}

void leave_mode(Channel& channel, NoteMode mode) {
  if (channel.mode == mode) channel.mode = NoteMode::plain;
  channel.scale = 0;
}

/// Of the computed waves, only the pan LFO's starts anew; the others keep their phase until a note.
void start_lfo(Channel& channel, LfoUnit unit, int delay, int rate, int wave) {
  channel.lfos[unit].start(delay, rate, wave);
  if (unit == autopan) channel.lfos[unit].restart();
  if (unit == vibrato) update_vibrato_amplitude(channel);
}

void set_depth(Channel& channel, const Rules& rules, LfoUnit unit, int depth) {
  channel.lfos[unit].depth.move_to(depth_word(rules, unit, depth));
  if (unit == vibrato) update_vibrato_amplitude(channel);
}

void slide_depth(Channel& channel, const Rules& rules, LfoUnit unit, int ticks, int depth) {
  channel.lfos[unit].depth.start(depth_word(rules, unit, depth), ticks);
}

void stop_lfo(Channel& channel, LfoUnit unit) {
  channel.lfos[unit].on = false;
  channel.lfos[unit].output = 0;
  channel.changes.note(unit);
}

/// The depth's top bit picks the span: all of the pitch, or 15/256 of it, which is about a semitone.
void update_vibrato_amplitude(Channel& channel) {
  constexpr int wide = 0x80;
  const int depth = channel.lfos[vibrato].depth.value >> byte_shift;
  const int span = (depth & wide) != 0 ? channel.base : product(channel.base, 15, 8);
  channel.vibrato_amplitude = product(depth & ~wide, span, 7) & 0xFFFF;
}

}  // namespace reprise::akao
