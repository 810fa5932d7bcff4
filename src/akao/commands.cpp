// What each instruction does, apart from events and those that choose a sound.
#include <utility>

#include "akao/pitch.h"
#include "akao/sequencer.h"

namespace reprise::akao {
namespace {

constexpr int octave_mask = 15;
constexpr int effect_master = 0x5700;  // matches the level of the one log we have of an effect
constexpr std::int32_t high_half = static_cast<std::int32_t>(0xFFFF0000);

std::int32_t volume_word(int level) { return static_cast<std::int8_t>(level) * (1 << 23); }

int depth_word(const Dialect& dialect, LfoUnit unit, int depth) {
  if (unit == pan_lfo) return depth << 7;
  return (unit == tremolo && dialect.late() ? depth & 0x7F : depth) << 8;
}

void stop_lfo(Channel& channel, LfoUnit unit) {
  channel.lfos[unit].on = false;
  channel.lfos[unit].output = 0;
  (unit == vibrato ? channel.changes.pitch : channel.changes.volume) = true;
}

}  // namespace

void Sequencer::execute(int track, const Instruction& instruction) {
  Channel& channel = channels_[track];
  const Op op = instruction.op;
  if (op == Op::undefined) return fail_track(track, Fault::undefined_opcode, instruction.offset);
  if (op == Op::ignored) return;
  if (op <= Op::effect) return execute_flow(track, instruction);
  if (op <= Op::whole_off) return execute_time(channel, instruction);
  if (op <= Op::random_detune_off) return execute_pitch(channel, instruction);
  if (op <= Op::pan_slide) return execute_level(channel, instruction);
  if (op <= Op::hold_release_off) return execute_sound(channel, instruction);
  if (op <= Op::lfo_off) return execute_lfo(channel, instruction);
  if (op <= Op::volume_chain) return execute_effect(track, instruction);
  if (op <= Op::priority) return execute_voices(track, instruction);
  execute_song(instruction);
}

void Sequencer::execute_flow(int track, const Instruction& instruction) {
  Channel& channel = channels_[track];
  LoopStack& loops = channel.loops;
  const auto [first, second, third] = instruction.values;
  switch (instruction.op) {
    case Op::end: return end_track(track);
    case Op::effect: return start_effect(track, instruction);
    case Op::pause: pausing_ = true; break;
    case Op::loop: loops.push(channel.position); break;
    case Op::repeat:
    case Op::forever:
      if (loops.is_overwritten()) report(track, Fault::loops_too_deep, loops.current().start - 1);
      if (instruction.op == Op::repeat && loops.is_on_pass(first)) return loops.pop();
      ++loops.current().passes;
      channel.position = loops.current().start;
      break;
    case Op::jump: channel.position = first; break;
    case Op::jump_if:
      if (condition_ >= first && (condition_ != 0 || dialect().rules != Rules::ff7)) channel.position = second;
      break;
    case Op::jump_on_pass:
    case Op::break_on_pass:
      if (!loops.is_on_pass(first)) break;
      channel.position = second;
      if (instruction.op == Op::break_on_pass) loops.pop();
      break;
    case Op::call: channel.return_to = std::exchange(channel.position, first); break;
    default: channel.position = channel.return_to;
  }
}

void Sequencer::start_effect(int track, const Instruction& instruction) {
  effect_owner_ = owner_of(track);
  for (const int slot : {0, 1}) {
    const int effect = first_effect_track + slot;
    if (instruction.values[slot] == 0 || effect == track) continue;
    start_channel(effect, instruction.values[slot], 1);
    channels_[effect].master.set(effect_master);
  }
}

void Sequencer::execute_time(Channel& channel, const Instruction& instruction) const {
  const int value = instruction.values[0];
  switch (instruction.op) {
    case Op::next_length:
      channel.last_length = channel.wait = channel.gate = static_cast<std::uint16_t>(value);
      channel.fixed_length = 0;
      break;
    case Op::fixed_length:
      channel.fixed_length = value == 0 ? 0 : std::clamp(channel.last_length + value, 1, 255);
      break;
    case Op::legato:
      channel.legato = true;
      channel.joined = channel.full_length = false;
      break;
    case Op::full_length:
      if (dialect().rules != Rules::ff7) break;
      channel.full_length = true;
      channel.legato = channel.joined = false;
      break;
    case Op::whole: channel.whole = true; break;
    case Op::whole_off: channel.whole = false; break;
    default: break;  // the two "off" instructions have already acted, through the look-ahead
  }
}

void Sequencer::execute_pitch(Channel& channel, const Instruction& instruction) const {
  const int value = instruction.values[0];
  switch (instruction.op) {
    case Op::octave: channel.octave = value; break;
    case Op::octave_up: channel.octave = (channel.octave + 1) & octave_mask; break;
    case Op::octave_down: channel.octave = (channel.octave - 1) & octave_mask; break;
    case Op::transpose: channel.transpose = value; break;
    case Op::transpose_by: channel.transpose = static_cast<std::int16_t>(channel.transpose + value); break;
    case Op::tune:
    case Op::tune_by:
      channel.fine = static_cast<std::int16_t>(value + (instruction.op == Op::tune_by ? channel.fine : 0));
      if (!dialect().late()) break;
      channel.detune = detune_of(channel.base, channel.fine);
      channel.changes.pitch = true;
      break;
    case Op::bend:
      channel.armed_bend_ticks = value;
      channel.armed_bend = instruction.values[1];
      break;
    case Op::portamento:
      channel.portamento = value;
      channel.previous_key = channel.previous_transpose = 0;
      channel.legato = true;
      channel.joined = channel.full_length = false;
      break;
    case Op::portamento_off: channel.portamento = 0; break;
    default: channel.random_depth = value;
  }
}

void Sequencer::execute_level(Channel& channel, const Instruction& instruction) const {
  const auto [first, second, third] = instruction.values;
  switch (instruction.op) {
    case Op::master: channel.master.value = first << 8; break;
    case Op::volume:
      if (dialect().rules == Rules::pe && channel.mode == NoteMode::drums) {
        channel.drum_gain = first << 7;
        return;
      }
      channel.volume.set(volume_word(first));
      channel.volume_ramp.reset();
      break;
    case Op::pan: channel.pan.set(pan_word(first)); break;
    case Op::master_slide: return channel.master.start(second << 8, first, 0x7F00);
    case Op::volume_slide:
      channel.volume_ramp.reset();
      return channel.volume.start(volume_word(second), first, high_half);
    case Op::volume_ramp:
      return channel.volume_ramp.emplace(Slide{volume_word(first)}).start(volume_word(third), second);
    default: return channel.pan.start(pan_word(second), first, 0xFF00);
  }
  channel.changes.volume = true;
}

void Sequencer::execute_lfo(Channel& channel, const Instruction& instruction) const {
  const auto unit = static_cast<LfoUnit>(instruction.opcode->unit);
  Lfo& lfo = channel.lfos[unit];
  const auto [first, second, third] = instruction.values;
  switch (instruction.op) {
    case Op::lfo:
      if (unit == pan_lfo) {
        lfo.start(0, first, second);
        lfo.restart();
      } else {
        lfo.start(first, second, third);
      }
      break;
    case Op::lfo_depth: lfo.depth.value = depth_word(dialect(), unit, first); break;
    case Op::lfo_depth_slide: return lfo.depth.start(depth_word(dialect(), unit, second), first);
    case Op::lfo_rate_slide: return lfo.slide_rate(second, first);
    default: return stop_lfo(channel, unit);
  }
  if (unit == vibrato) update_vibrato_amplitude(channel);
}

void Sequencer::execute_effect(int track, const Instruction& instruction) {
  Channel& channel = channels_[track];
  const auto unit = static_cast<EffectUnit>(instruction.opcode->unit);
  const int value = instruction.values[0];
  switch (instruction.op) {
    case Op::effect_on: return set_effect(track, unit, true);
    case Op::reverb_send: return set_effect(track, reverb, true);
    case Op::effect_off: channel.toggle_timers[unit] = 0; return set_effect(track, unit, false);
    case Op::effect_pulse: set_effect(track, unit, true); [[fallthrough]];
    case Op::effect_toggle: channel.toggle_timers[unit] = value + 1; break;
    case Op::noise_clock:
      noise_clock_ = value < 64 ? value : (noise_clock_ + value) & 63;
      requests.noise_clock = true;
      break;
    case Op::pitch_chain: channel.pitch_chain = instruction.opcode->unit != 0; break;
    case Op::volume_chain: channel.volume_chain = instruction.opcode->unit != 0; break;
    default:
      for (Lfo& lfo : channel.lfos) lfo.on = false;
      for (const EffectUnit each : {reverb, noise, modulation}) set_effect(track, each, false);
      channel.toggle_timers = {};
      channel.pitch_chain = channel.volume_chain = channel.legato = channel.full_length = false;
  }
}

int Sequencer::spare_voice() const {
  auto held = static_cast<spu::VoiceMask>(live_);
  for (const int track : Bits(live_)) {
    for (const int spare : {channels_[track].overlay_voice, channels_[track].alternate_voice}) {
      if (spare != no_voice) set_bit(held, spare);
    }
  }
  const int voice = std::countr_one(held);
  return voice < spu::voice_count ? voice : no_voice;
}

void Sequencer::execute_voices(int track, const Instruction& instruction) {
  Channel& channel = channels_[track];
  const auto [first, second, third] = instruction.values;
  const auto claim = [&](int& voice) {
    if (voice == no_voice) voice = spare_voice();
    if (voice == no_voice) report(track, Fault::no_spare_voice, instruction.offset);
    return voice != no_voice;
  };
  switch (instruction.op) {
    case Op::overlay:
      if (!claim(channel.overlay_voice)) {
        channel.position = instruction.offset + 1;  // the driver gives up before it reads the operands
        break;
      }
      load_instrument(channel, first);
      channel.overlay_tone = {second, (*bank_)[second].start, (*bank_)[second].loop, (*bank_)[second].adsr};
      break;
    case Op::overlay_off: channel.overlay_voice = no_voice; break;
    case Op::balance:
      channel.balance.set(first << 8);
      channel.changes.volume |= channel.overlay_voice != no_voice;
      break;
    case Op::balance_slide: return channel.balance.start(second << 8, first, 0xFF00);
    case Op::alternate:
      channel.tone.adsr.set(spu::Adsr::release_rate, first);
      if (claim(channel.alternate_voice)) channel.locked_adsr = spu::Adsr::release_rate.mask();
      break;
    case Op::alternate_off:
      channel.alternate_voice = no_voice;
      channel.on_alternate = false;
      return restore_release(channel);
    case Op::reserve: reserved_voices_ = first; break;
    default: set_bit(priority_, track, instruction.opcode->unit != 0);
  }
}

void Sequencer::execute_song(const Instruction& instruction) {
  const auto [first, second, third] = instruction.values;
  const int reverb_unit = 1 << reverb_shift();
  switch (instruction.op) {
    case Op::tempo: return tempo_.set(wrap32(std::int64_t{first} << 16));
    case Op::tempo_slide: return tempo_.start(wrap32(std::int64_t{second} << 16), first, high_half);
    case Op::reverb_depth: requests.reverb_depth = true; return reverb_depth_.set(first * reverb_unit);
    case Op::reverb_depth_slide: return reverb_depth_.start(second * reverb_unit, first, -reverb_unit);
    default: break;  // the bar counter is for the game alone; observers keep their own
  }
}

}  // namespace reprise::akao
