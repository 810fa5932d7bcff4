// Ticks: counting down, reading on to the next event, and stepping the slides.
#include "akao/sequencer.h"

#include <utility>

#include "base/limits.h"

namespace reprise::akao {
namespace {

constexpr ChannelMask song_tracks = all_tracks;
constexpr int ff7_first_instrument = 20;
constexpr int effect_tempo = 0x66A8;
constexpr int steps_per_interrupt = 256;  // on average; real songs take one or two

int count_in(const Dialect& dialect) { return dialect.dynamic_voices ? 4 : 3; }

/// The zeros that round a song's size up are notes to a track that runs into them, but none that anyone wrote.
bool is_padding(const Song& song, const Instruction& instruction) {
  constexpr int most_padding = 3;
  return instruction.code == 0 && instruction.offset >= song.header.size - most_padding;
}

/// Whether step_slides() has anything left to do.
bool is_sliding(const Channel& channel) {
  int left = channel.volume.ticks_left | channel.master.ticks_left | channel.balance.ticks_left |
             channel.pan.ticks_left | channel.bend.ticks_left | channel.toggle_timers[noise] |
             channel.toggle_timers[modulation];
  for (const Lfo& lfo : channel.lfos) left |= lfo.delay_left | lfo.rate.ticks_left | lfo.depth.ticks_left;
  return left != 0;
}

/// How many ticks of a sliding channel can be taken at once without anyone noticing.
int longest_stride(const Channel& channel, bool is_heard, int most) {
  if (is_heard && (channel.volume.ticks_left | channel.master.ticks_left | channel.balance.ticks_left |
                   channel.pan.ticks_left | channel.bend.ticks_left) != 0)
    return 0;
  if ((channel.toggle_timers[noise] | channel.toggle_timers[modulation]) != 0) return 0;
  for (const Lfo& lfo : channel.lfos) {
    if ((lfo.rate.ticks_left | lfo.depth.ticks_left) != 0) return 0;
    if (is_heard && lfo.delay_left > 0) most = std::min(most, lfo.delay_left - 1);
  }
  return most;
}

/// What so many calls of step_slides() leave, within longest_stride().
void stride(Channel& channel, int ticks) {
  for (Slide* slide : {&channel.volume, &channel.master, &channel.balance, &channel.pan, &channel.bend}) {
    const int steps = std::min(ticks, slide->ticks_left);
    slide->value = wrap32(slide->value + std::int64_t{slide->step} * steps);
    slide->ticks_left -= steps;
  }
  for (Lfo& lfo : channel.lfos) lfo.delay_left -= std::min(ticks, lfo.delay_left);
}

}  // namespace

Sequencer::Sequencer(const Song& song, const Bank& bank, int condition, Observer* observer)
    : song_(&song),
      bank_(&bank),
      observer_(observer),
      condition_(condition),
      priority_(song.header.priority),
      tick_(-count_in(*song.dialect)) {
  for (const int track : Bits(song.header.tracks)) {
    start_channel(track, song.header.starts[track], count_in(dialect()));
    channels_[track].whole = dialect().late() && !has_bit(song.header.fixed_voices, track);
    if (!dialect().dynamic_voices) channels_[track].voice = track;
    schedule(track);
  }
}

void Sequencer::start_channel(int track, int position, int wait) {
  Channel& channel = channels_[track] = {};
  channel.position = channel.last_read = channel.last_jump_back = position;
  channel.wait = static_cast<std::uint16_t>(wait);
  channel.gate = static_cast<std::uint16_t>(wait - 2);
  channel.pan.set(pan_word(64));
  load_instrument(channel, dialect().rules == Rules::ff7 ? ff7_first_instrument : 0);
  set_bit(live_, track);
}

bool Sequencer::advance() {
  ++interrupts_;
  backlog_ = std::max(0, backlog_ - steps_per_interrupt);
  const ChannelMask effects = live_ & ~song_tracks;
  const bool ticks = clock_.advance(tempo());
  if (ticks) {
    ++tick_;
    stirred_ = 0;
    for (const int track : Bits(live_ & std::exchange(agenda_[static_cast<std::size_t>(tick_) % agenda_.size()], 0))) {
      tick_channel(track);
      schedule(track);
    }
    tempo_.advance();
    requests.reverb_depth |= reverb_depth_.advance();
  }
  if (effects != 0 && effect_clock_.advance(effect_tempo)) {
    for (const int track : Bits(effects)) tick_channel(track);
  }
  if (std::exchange(pausing_, false)) {
    requests.mute = true;
    live_ = 0;
  }
  return ticks;
}

void Sequencer::tick_channel(int track) {
  Channel& channel = channels_[track];
  --channel.gate;
  if (--channel.wait == 0) {
    read_to_event(track);
    set_bit(sliding_, track);
  } else if (channel.gate == 0) {
    key_off(track);
    if (!dialect().late()) channel.sounding = false;
    if (dialect().rules == Rules::ff7) channel.gate = 1;
  }
  if (!has_bit(live_ & sliding_, track)) return;
  set_bit(stirred_, track);
  if (is_sliding(channel)) step_slides(track);
  set_bit(sliding_, track, is_sliding(channel));
}

/// Takes at once the ticks in which a track would only count down.
void Sequencer::schedule(int track) {
  Channel& channel = channels_[track];
  const auto before_zero = [](std::uint16_t count) { return static_cast<std::uint16_t>(count - 1); };
  const bool slides = has_bit(sliding_, track);
  const int longest = static_cast<int>(agenda_.size()) - 1;
  const auto horizon =
      static_cast<std::uint16_t>(slides ? longest_stride(channel, channel.sounding && !skims_, longest) : longest);
  const std::uint16_t idle = std::min({before_zero(channel.wait), before_zero(channel.gate), horizon});
  if (slides && idle > 0) stride(channel, idle);
  channel.wait -= idle;
  channel.gate -= idle;
  set_bit(agenda_[static_cast<std::size_t>(tick_ + 1 + idle) % agenda_.size()], track);
}

void Sequencer::read_to_event(int track) {
  Channel& channel = channels_[track];
  while (has_bit(live_, track)) {
    const Instruction instruction = song_->at(channel.position);
    if (instruction.size == 0) return fail_track(track, Fault::left_the_song, channel.last_read);
    // Spare time only pays off a backlog, so a track that nearly spins in every tick is stopped too.
    if (++backlog_ > limits::steps_without_wait) {
      backlog_ = 0;
      return fail_track(track, Fault::spins, channel.last_jump_back);
    }
    if (observer_ != nullptr) observer_->executing(track, instruction);
    if (!is_padding(*song_, instruction)) channel.last_read = instruction.offset;
    channel.position = instruction.next();
    if (instruction.is_event()) return play(track, instruction);
    execute(track, instruction);
    if (channel.position <= instruction.offset) channel.last_jump_back = instruction.offset;
  }
}

void Sequencer::step_slides(int track) {
  Channel& channel = channels_[track];
  channel.changes.volume |= channel.volume.advance(21);
  for (Slide* slide : {&channel.master, &channel.balance, &channel.pan}) channel.changes.volume |= slide->advance(8);
  for (const EffectUnit unit : {noise, modulation}) {
    int& timer = channel.toggle_timers[unit];
    if (timer == 0) continue;
    if (--timer == 0) set_effect(track, unit, !has_bit(effect_tracks_[unit], track));
  }
  step_lfo_slides(channel);
  channel.changes.pitch |= channel.bend.advance(16);
}

void Sequencer::step_lfo_slides(Channel& channel) const {
  for (const LfoUnit unit : {vibrato, tremolo, pan_lfo}) {
    Lfo& lfo = channel.lfos[unit];
    if (lfo.delay_left > 0) --lfo.delay_left;
    lfo.rate.advance();
    if (lfo.depth.ticks_left == 0) continue;
    lfo.depth.advance();
    if (unit == vibrato) update_vibrato_amplitude(channel);
    // A slide is heard at once, but through the wave's next value instead of its present one.
    if (!dialect().computed_lfos && lfo.delay_left == 0 && lfo.counter != 1) apply_wave(channel, unit, lfo.upcoming());
  }
}

void Sequencer::end_track(int track) {
  Channel& channel = channels_[track];
  if (dialect().late() || (dialect().rules == Rules::pe && channel.sounding)) key_off(track);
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

void Sequencer::set_effect(int track, EffectUnit unit, bool on) {
  set_bit(effect_tracks_[unit], track, on);
  requests.effects = true;
  if (!dialect().dynamic_voices) effect_voices_[unit] = voices_of(effect_tracks_[unit] & live_);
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
