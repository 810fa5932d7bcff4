// Notes, ties and rests.
#include "akao/controls.h"
#include "akao/pitch.h"
#include "akao/sequencer.h"

namespace reprise::akao {
namespace {

/// The look-ahead's private view of the flow. It guesses at loops, and never counts a pass.
class Scout {
 public:
  Scout(const Channel& channel, int condition) : channel_(&channel), condition_(condition), top_(channel.loops.top) {}

  int position_after(const Instruction& instruction) {
    const Op op = instruction.op;
    const int next = instruction.next();
    if (op == Op::jump || op == Op::call) return instruction[Role::target];
    if (op == Op::pattern_return) return channel_->return_to;
    if (op == Op::jump_if) return condition_ >= instruction[Role::least] ? instruction[Role::target] : next;
    if (op == Op::forever) return slot().start;
    if (op == Op::repeat) return leaves_on(instruction[Role::times]) ? next : slot().start;
    // It takes both for leaving the loop.
    if (op == Op::jump_on_pass || op == Op::break_on_pass)
      return leaves_on(instruction[Role::pass]) ? instruction[Role::target] : next;
    return next;
  }

 private:
  const LoopStack::Slot& slot() const { return channel_->loops.slots[top_]; }
  bool leaves_on(int pass) {
    if ((pass & 0xFF) != slot().passes + 1) return false;  // the raw byte, so pass 256 is missed
    top_ = LoopStack::below(top_);
    return true;
  }

  const Channel* channel_;
  int condition_;
  int top_;
};

bool has_no_size_listed(Op op) {
  return op == Op::master_slide || op == Op::reverb_send || op == Op::reverb_send_slide;
}

bool ends_slur(Op op) {
  return op == Op::effects_off || op == Op::legato_off || op == Op::full_length_off || op == Op::portamento_off;
}

}  // namespace

void Sequencer::play(int track, const Instruction& event) {
  Channel& channel = channels_[track];
  channel.event_offset = event.offset;
  set_length(channel, event, look_ahead(track));
  if (event.op == Op::rest) {
    play_rest(track);
  } else {
    if (event.op == Op::note) play_note(track, event.values[0]);
    channel.joined = channel.legato;
    start_armed_bend(channel);
    channel.previous_key = channel.key;
    channel.previous_transpose = channel.transpose;
  }
  if (observer_ != nullptr) observer_->played(track, event);
}

/// Finds the next event without executing anything. What would end a slur on the way ends it now.
Sequencer::Upcoming Sequencer::look_ahead(int track) {
  Channel& channel = channels_[track];
  const auto end_slur = [&] {
    channel.legato = channel.full_length = false;
    if (rules().slur_end_stops_gliding) channel.portamento = 0;
  };
  constexpr int patience = 4096;  // the driver would hang
  Scout scout(channel, condition_);
  int position = channel.position;
  for (int steps = 0; steps < patience; ++steps) {
    const Instruction next = fetch(position);
    if (next.op == Op::note) return Upcoming::note;
    if (rules().look_ahead_lacks_sizes && has_no_size_listed(next.op)) return Upcoming::note;
    if (next.op == Op::tie) return Upcoming::tie;
    if (next.op == Op::rest && next.code >= first_long_event) return Upcoming::rest;  // which ends no slur
    if (next.op == Op::rest || next.op == Op::end || next.op == Op::undefined) break;
    if (ends_slur(next.op)) end_slur();
    position = scout.position_after(next);
    ++backlog_;
  }
  end_slur();
  return Upcoming::rest;
}

/// `wait` is still 0 unless `next_length` has set it, and the gate with it.
void Sequencer::set_length(Channel& channel, const Instruction& event, Upcoming upcoming) const {
  const auto [index, length, length_byte] = event.values;
  if (length_byte >= 0) channel.wait = static_cast<std::uint16_t>(length_byte);  // and not the gate
  if (channel.fixed_length != 0) channel.wait = channel.gate = static_cast<std::uint16_t>(channel.fixed_length);
  const bool overridden = channel.wait != 0;
  if (!overridden) channel.wait = channel.gate = static_cast<std::uint16_t>(length);
  const bool held = upcoming == Upcoming::tie || channel.legato || channel.full_length;
  if (!held || (overridden && upcoming == Upcoming::rest)) channel.gate -= early_key_off;
  if (channel.whole) channel.gate = channel.wait;
  channel.last_length = channel.wait;
}

void Sequencer::play_rest(int track) {
  Channel& channel = channels_[track];
  channel.portamento = 0;
  channel.joined = false;
  channel.lfos[vibrato].output = channel.lfos[tremolo].output = 0;
  if (rules().rest_keys_off == KeysOff::never) return;  // a held note is left to the rest's own gate
  key_off(track, rules().rest_keys_off);
  channel.sounding = false;
}

void Sequencer::play_note(int track, int note) {
  Channel& channel = channels_[track];
  const int written = semitones * channel.octave + note;
  NoteEvent event{.key = written + channel.transpose, .sounded = 0, .struck = !channel.joined};
  if (channel.mode == NoteMode::drums) {
    event = {.key = dialect().encoding.drums_ignore_octave() ? note : written, .sounded = 0, .struck = true};
    strike(track);
    event.sounded = load_drum(track, event.key);
  } else {
    event.sounded = start_melodic(track, written);
  }
  const Pitch pitch = pitch_of(rules().pitch_law, instrument_of(channel), event.sounded, channel.fine);
  channel.base = pitch.base;
  if (channel.random_depth != 0 && channel.mode != NoteMode::drums) {
    constexpr int interrupts_per_entry = 4;  // of the random table
    channel.base =
        randomly_detuned(pitch.base, channel.random_depth, static_cast<int>(interrupts_ / interrupts_per_entry));
  }
  channel.detune = pitch.detune;
  channel.note_offset = channel.event_offset;
  channel.sounding = channel.changes.volume = channel.changes.pitch = true;
  restart_lfos(channel);
  channel.bend.value = 0;
  if (observer_ != nullptr) observer_->note(track, event);
}

void Sequencer::strike(int track) {
  Channel& channel = channels_[track];
  if (rules().note_keys_off && channel.sounding) key_off(track);
  set_bit(requests.key_on, track);
  channel.strikes_overlay = channel.mode != NoteMode::drums;
}

/// Returns the key at which the note begins.
int Sequencer::start_melodic(int track, int key) {
  Channel& channel = channels_[track];
  if (!channel.joined) {
    if (channel.mode == NoteMode::key_split) choose_zone(channel, key);
    strike(track);
    channel.bend.ticks_left = 0;
    if (channel.volume_ramp) channel.volume = *channel.volume_ramp;
  }
  channel.key = key;
  if (channel.portamento != 0 && channel.previous_key != 0) {
    const int from = channel.previous_key + channel.previous_transpose;
    channel.armed_bend = key + channel.transpose - from;
    channel.armed_bend_ticks = channel.portamento;
    channel.key = from - channel.transpose;
  }
  return channel.key + channel.transpose;
}

void Sequencer::restart_lfos(Channel& channel) const {
  if (channel.lfos[vibrato].on) update_vibrato_amplitude(channel);
  for (const LfoUnit unit : {vibrato, tremolo, autopan}) {
    if (channel.joined && !rules().slurs_restart_lfos) continue;
    if (unit == autopan && !rules().notes_restart_autopan) continue;
    if (channel.lfos[unit].on) channel.lfos[unit].restart();
  }
  channel.lfos[vibrato].output = channel.lfos[tremolo].output = 0;
}

void Sequencer::start_armed_bend(Channel& channel) const {
  if (channel.armed_bend == 0) return;
  channel.key = static_cast<std::int16_t>(channel.key + channel.armed_bend);
  channel.armed_bend = 0;
  const std::int32_t target =
      bend_target(rules().pitch_law, instrument_of(channel), channel.key + channel.transpose, channel.fine);
  channel.bend.start(wrap32(target - (std::int64_t{channel.base} << bend_shift)), channel.armed_bend_ticks);
}

}  // namespace reprise::akao
