// Ticks: counting down, reading on to the next event, and stepping the slides.
#include "akao/sequencer.h"

#include "akao/controls.h"
#include "base/limits.h"
#include "base/mutation.h"

namespace reprise::akao {
namespace {

constexpr ChannelMask song_tracks = all_tracks;
constexpr int effect_tempo = 0x66A8;
constexpr int steps_per_interrupt = 256;  // on average; real songs take one or two

/// The zeros that round a song's size up are notes to a track that runs into them, but none that anyone wrote.
bool is_padding(const Song& song, const Instruction& instruction) {
  constexpr int most_padding = 3;
  return instruction.code == 0 && instruction.offset >= song.header.size - most_padding;
}

/// For speed alone: whether step_slides() has anything to do, which it mostly has not.
bool is_sliding(const Channel& channel) {
  int left = channel.volume.ticks_left | channel.master.ticks_left | channel.balance.ticks_left |
             channel.pan.ticks_left | channel.bend.ticks_left | channel.toggle_timers[noise] |
             channel.toggle_timers[modulation];
  for (const Lfo& lfo : channel.lfos) left |= lfo.delay_left | lfo.rate.ticks_left | lfo.depth.ticks_left;
  return left != 0;
}

}  // namespace

Sequencer::Sequencer(const Song& song, const Bank& bank, int condition, Observer* observer)
    : song_(&song),
      bank_(&bank),
      observer_(observer),
      condition_(condition),
      priority_(song.header.priority),
      tick_(-rules().count_in) {
  for (const int track : Bits(song.header.tracks)) {
    start_channel(track, song.header.starts[track], rules().count_in);
    channels_[track].whole = rules().starts_whole && !has_bit(song.header.fixed_voices, track);
    if (rules().voice_choice == VoiceChoice::by_track) channels_[track].voice = track;
    skip_idle_ticks(track);
  }
}

void Sequencer::start_channel(int track, int position, int wait) {
  Channel& channel = channels_[track] = {};
  channel.position = channel.last_read = channel.last_jump_back = position;
  channel.wait = static_cast<std::uint16_t>(wait);
  channel.gate = static_cast<std::uint16_t>(wait - early_key_off);
  channel.pan.set(pan_word(rules(), centre_pan));
  load_instrument(channel, rules().first_instrument);
  set_bit(live_, track);
}

bool Sequencer::advance() {
  ++interrupts_;
  backlog_ = std::max(0, backlog_ - steps_per_interrupt);
  const ChannelMask effects = live_ & ~song_tracks;
  const bool ticks = clock_.advance(tempo());
  if (ticks) tick_song();
  // Sound effects have a clock of their own, which runs only while one of them does.
  const bool effects_tick = effects != 0 && effect_clock_.advance(effect_tempo);
  for (const int track : Bits(effects_tick ? effects : 0)) tick_channel(track);
  if (pausing_) {
    pausing_ = false;
    requests.mute = true;
    live_ = 0;  // only the game could resume it
  }
  return ticks;
}

void Sequencer::tick_song() {
  ++tick_;
  stirred_ = live_ & agenda_.take(tick_);
  for (const int track : Bits(stirred_)) {
    tick_channel(track);
    skip_idle_ticks(track);
  }
  tempo_.advance(1);
  requests.reverb_depth |= reverb_depth_.advance(1);
}

void Sequencer::tick_channel(int track) {
  Channel& channel = channels_[track];
  --channel.gate;
  --channel.wait;
  if (channel.wait == 0) {
    read_to_event(track);
  } else if (channel.gate == 0) {
    key_off(track);
    if (rules().gate_freezes_voice) channel.sounding = false;
    if (rules().gate_repeats) channel.gate = 1;
  }
  if (has_bit(live_, track) && is_sliding(channel)) step_slides(track, 1);
}

/// For speed alone; see agenda.h.
void Sequencer::skip_idle_ticks(int track) {
  Channel& channel = channels_[track];
  const int idle = idle_ticks(channel, channel.sounding && !skims_);
  channel.wait -= idle;
  channel.gate -= idle;
  if (idle > 0 && is_sliding(channel)) step_slides(track, idle);
  agenda_.add(tick_ + 1 + idle, track);
}

/// For scripts/mutate, an instruction that is switched off is skipped, and one that is skipped anyway ends the track.
Instruction Sequencer::fetch(int position) const {
  Instruction instruction = song_->at(position);
  if (instruction.opcode != nullptr && is_switched_off("akao", instruction.opcode->name))
    instruction.op = instruction.op == Op::ignored ? Op::undefined : Op::ignored;
  return instruction;
}

/// A loop with no event in it would hang the console. To notice that, each instruction read adds to a backlog, and each
/// interrupt takes a fixed number off. So a track is stopped too if it reads a great many in every tick.
void Sequencer::read_to_event(int track) {
  Channel& channel = channels_[track];
  while (has_bit(live_, track)) {
    const Instruction instruction = fetch(channel.position);
    if (instruction.size == 0) return fail_track(track, Fault::left_the_song, channel.last_read);
    ++backlog_;
    if (backlog_ > limits::steps_without_wait) {
      backlog_ = 0;
      return fail_track(track, Fault::spins, channel.last_jump_back);
    }
    if (observer_ != nullptr) observer_->executing(track, instruction);
    if (!is_padding(*song_, instruction)) channel.last_read = instruction.offset;
    channel.position = instruction.next();
    execute(track, instruction);
    if (instruction.is_event()) return;
    if (channel.position <= instruction.offset) channel.last_jump_back = instruction.offset;
  }
}

/// `ticks` is above 1 only within idle_ticks(), and so never while a timer, or an LFO's rate or depth, is running.
void Sequencer::step_slides(int track, int ticks) {
  constexpr int noticed_volume_bit = volume_shift - 2;  // a quarter of an operand's step
  Channel& channel = channels_[track];
  channel.changes.volume |= channel.volume.advance(ticks, noticed_volume_bit);
  channel.changes.volume |= channel.master.advance(ticks, byte_shift);
  channel.changes.volume |= channel.balance.advance(ticks, byte_shift);
  channel.changes.volume |= channel.pan.advance(ticks, byte_shift);
  for (const EffectUnit unit : {noise, modulation}) {
    if (channel.toggle_timers[unit] > 0) step_toggle_timer(track, unit);
  }
  for (const LfoUnit unit : {vibrato, tremolo, autopan}) {
    Lfo& lfo = channel.lfos[unit];
    lfo.delay_left = std::max(0, lfo.delay_left - ticks);
    lfo.rate.advance(ticks);
    if (lfo.depth.ticks_left > 0) step_depth_slide(channel, unit);
  }
  channel.changes.pitch |= channel.bend.advance(ticks, bend_shift);
}

/// On a table wave the slide is heard at once, but through the wave's next value instead of its present one (probe
/// ff7/vibrato_params).
void Sequencer::step_depth_slide(Channel& channel, LfoUnit unit) const {
  Lfo& lfo = channel.lfos[unit];
  lfo.depth.advance(1);
  if (unit == vibrato) update_vibrato_amplitude(channel);
  const bool steps_anyway = lfo.counter == 1;
  if (rules().lfo_waves == LfoWaves::tables && lfo.delay_left == 0 && !steps_anyway)
    apply_wave(channel, unit, lfo.upcoming());
}

void Sequencer::end_track(int track) {
  Channel& channel = channels_[track];
  key_off(track, rules().end_keys_off);
  set_bit(live_, track, false);
  channel.overlay_voice = channel.alternate_voice = no_voice;
  for (const EffectUnit unit : {reverb, noise, modulation}) set_effect(track, unit, false);
}

void Sequencer::fail_track(int track, Fault fault, int offset) {
  report(track, fault, offset);
  key_off(track);
  end_track(track);
}

void Sequencer::report(int track, Fault fault, int offset) const {
  if (observer_ != nullptr) observer_->fault(track, fault, offset);
}

void Sequencer::key_off(int track) {
  set_bit(requests.key_off, track);
  if (observer_ != nullptr) observer_->keyed_off(track);
}

void Sequencer::key_off(int track, KeysOff when) {
  if (when == KeysOff::always || (when == KeysOff::if_sounding && channels_[track].sounding)) key_off(track);
}

}  // namespace reprise::akao
