#include "akao/score.h"

#include <set>

#include "akao/driver.h"
#include "akao/patches.h"
#include "akao/pitch.h"
#include "akao/tables.h"
#include "base/limits.h"
#include "base/portable_math.h"
#include "base/reader.h"

namespace reprise::akao {
namespace {

constexpr float full_register_level = 16384;
constexpr int first_early_drum_key = 36;  // early tables have one octave, which goes where General MIDI's drums are
constexpr int longest_gap = 4;            // interrupts
constexpr int layers = 2;                 // a track's own voice and its overlay

using NoteId = std::pair<int, Tick>;  // its track and its start

/// Later drivers drop a note when all voices are at full level, which only the SPU's envelopes can tell.
class DropFinder final : public Observer {
 public:
  DropFinder(const Sequence& sequence, const Bank& bank)
      : driver_(Sequencer(sequence.song(), bank, sequence.condition(), this),
                spu::Spu(std::make_shared<spu::Memory>(to_bytes(bank.memory())), KernelSet::vector)) {}

  std::set<NoteId> run(Tick end) {
    const Sequencer& sequencer = driver_.sequencer();
    while (sequencer.tick() < end && sequencer.live() != 0 && steps_ < limits::steps_per_song &&
           driver_.interrupts() < sequencer.dialect().interrupts_in(limits::score_seconds)) {
      driver_.spu().run(driver_.interrupt(), {}, {});
    }
    return std::move(dropped_);
  }

 private:
  void executing(int /*track*/, const Instruction& /*instruction*/) override { ++steps_; }
  void fault(int track, Fault fault, int /*offset*/) override {
    if (fault == Fault::note_dropped) dropped_.emplace(track, driver_.sequencer().tick());
  }

  Driver driver_;
  std::set<NoteId> dropped_;
  int steps_ = 0;
};

/// Stands in for the driver's output pass: it needs no voices, so it looks only at the tracks that have moved.
class Recorder final : public Observer {
 public:
  Recorder(const Sequence& sequence, const Bank& bank, std::set<NoteId> dropped)
      : sequence_(&sequence),
        bank_(&bank),
        sequencer_(sequence.song(), bank, sequence.condition(), this),
        dropped_(std::move(dropped)) {
    score_.parts.resize(std::size_t{layers} * channel_count);
    for (int pan = 0; pan < std::ssize(pan_law_); ++pan) {
      constexpr double unit = 32768;
      const auto [left, right] = pan_gains(pan, sequencer_.rules().pan_law);
      pan_law_[pan] = placement_of(left / unit, right / unit);
    }
  }

  Score run(Tick end, bool with_samples) {
    if (const auto& loop = sequence_->survey().loop_start) score_.loop_start = loop->tick * pulses_per_tick;
    const std::int64_t patience = sequencer_.dialect().interrupts_in(limits::score_seconds);
    for (std::int64_t interrupt = 0; sequencer_.tick() < end && interrupt < patience && can_go_on(); ++interrupt) {
      const bool ticked = sequencer_.advance();
      // LFOs are looked at in every tick, and between ticks that are far apart.
      if (sequencer_.tick() < 0) continue;
      ++passes_;
      const bool has_sound_effect = sequencer_.live() > all_tracks;
      if (passes_ < longest_gap && !ticked && !has_sound_effect) continue;
      on_tick_ = ticked;
      const float send = send_;
      if (ticked && sequencer_.tick() < end) follow_song();
      const ChannelMask stirred = send != send_ ? all_tracks : ticked ? sequencer_.stirred() : 0;
      follow_tracks(sequencer_.live() & (stirred | swaying_ | ~ChannelMask{all_tracks}));
      passes_ = 0;
    }
    if (score_.tempos.empty()) score_.tempos.push_back({0, 120});
    std::erase_if(score_.markers, [&](const Marker& marker) { return marker.at >= end * pulses_per_tick; });
    close_score(score_, std::clamp(sequencer_.tick(), 0, end) * pulses_per_tick, sequencer_.tick() >= end || end == 0);
    score_.patches = patches_of(drafts_, *sequence_, *bank_, with_samples);
    return std::move(score_);
  }

 private:
  struct Track {
    int key = 0;         // that bends are measured from
    int instrument = 0;  // that `reference` is for
    int reference = 0;   // the pitch of `key`
    int steady = 0;      // the pitch without vibrato, as last seen
    float bend = 0;      // the same in semitones
    float gain = 1;      // the share of the volume that went into the note
    bool is_new = false;
  };

  bool can_go_on() const {
    return sequencer_.tempo() != 0 && events_ < limits::score_events && steps_ < limits::steps_per_song;
  }

  Pulse tick_start() const { return sequencer_.tick() * pulses_per_tick; }
  Pulse between_ticks() const {
    return tick_start() + static_cast<Pulse>(sequencer_.tick_fraction() * pulses_per_tick);
  }
  /// While a track reads. Sound effects have a clock of their own.
  Pulse now(int track) const { return track < first_effect_track ? tick_start() : between_ticks(); }

  Part& part(int track, int layer = 0) { return score_.parts[track * layers + layer]; }
  Note* held_note(int track, int layer = 0) {
    std::vector<Note>& notes = part(track, layer).notes;
    return !notes.empty() && notes.back().length == still_held ? &notes.back() : nullptr;
  }

  void executing(int /*track*/, const Instruction& instruction) override {
    ++steps_;
    if (instruction.op == Op::time_signature)
      score_.bars.set_signature(sequencer_.tick(), instruction[Role::beats], instruction[Role::beat_ticks]);
    if (instruction.op != Op::bar) return;
    score_.bars.set_number(sequencer_.tick(), instruction[Role::number]);
    if (score_.markers.empty() || score_.markers.back().at < tick_start())
      score_.markers.push_back({tick_start(), fmt::format("Bar {}", instruction[Role::number])});
  }

  void keyed_off(int track) override {
    for (int layer = 0; layer < layers; ++layer) {
      if (Note* note = held_note(track, layer)) note->length = now(track) - note->start;
    }
  }

  void played(int track, const Instruction& event) override {
    if (event.op == Op::rest) return;
    for (int layer = 0; layer < layers; ++layer) {
      if (Note* note = held_note(track, layer))
        note->written = now(track) - note->start + sequencer_.channel(track).wait * pulses_per_tick;
    }
  }

  void note(int track, NoteEvent event) override {
    const Channel& channel = sequencer_.channel(track);
    const bool is_drum = channel.mode == NoteMode::drums;
    // A slur moves the pitch of a note that is dying away, but does not revive it.
    if (!event.struck && held_note(track) == nullptr) return;
    const int key = std::clamp(
        event.key + (is_drum && sequencer_.dialect().encoding.drums_ignore_octave() ? first_early_drum_key : 0), 0,
        key_count - 1);
    Track& state = tracks_[track];
    state = {.key = is_drum ? event.sounded : key,
             .instrument = -1,
             .gain = event.struck ? gain_of(channel) : state.gain,
             .is_new = true};
    Note note{now(track), still_held, key, state.gain, 0, !event.struck, channel.note_offset};
    const bool overlays = channel.overlay_voice != no_voice && !is_drum;
    for (int layer = 0; layer < layers; ++layer) {
      Note* before = held_note(track, layer);
      if (before != nullptr) before->length = note.start - before->start;
      if (event.struck ? (layer > 0 && !overlays) || dropped_.contains({track, sequencer_.tick()}) : before == nullptr)
        continue;
      note.patch = event.struck ? patch_of(channel, layer, key, state.key) : before->patch;
      add_note(track, layer, note);
    }
  }

  void add_note(int track, int layer, const Note& note) {
    Part& into = part(track, layer);
    if (into.notes.empty()) {
      const bool is_effect = track >= first_effect_track;
      into.track = sequencer_.owner_of(track);
      into.layer = layer + (is_effect ? layers * (1 + track - first_effect_track) : 0);
      into.name = fmt::format("Track {}{}{}", into.track, is_effect ? " effect" : "", layer > 0 ? " overlay" : "");
    }
    into.notes.push_back(note);
    ++events_;
  }

  /// The level that a drum entry or a key zone gives to its notes.
  float gain_of(const Channel& channel) const {
    constexpr float full_volume = 0x3F80;
    constexpr float full_scale = 128;
    float gain = channel.scale == 0 ? 1 : static_cast<float>(channel.scale) / full_scale;
    if (channel.mode == NoteMode::drums && sequencer_.dialect().encoding.drums != DrumForm::with_envelope)
      gain = static_cast<float>(channel.volume.value >> 16) / full_volume;
    return std::clamp(gain, 1 / full_scale, 1.0F);
  }

  /// An overlay gets the pitch register of the track's own instrument.
  int patch_of(const Channel& channel, int layer, int key, int sounded) {
    std::optional<double>& unity = unity_keys_[channel.tone.instrument % instrument_count];
    if (!unity) unity = (*bank_)[channel.tone.instrument].unity_key();
    const Tone& tone = layer > 0 ? channel.overlay_tone : channel.tone;
    const Voicing voicing{tone.instrument, tone.start, tone.loop, tone.adsr, *unity + (key - sounded)};
    if (layer > 0 || channel.mode == NoteMode::plain)
      return drafts_.add({NoteMode::plain, tone.instrument}, 0, voicing);
    int reach = key_count - 1;
    for (int i = channel.mode == NoteMode::key_split ? count_zones(sequencer_.song(), channel.table) : 0; i-- > 0;) {
      const int high = read_zone(sequencer_.song(), channel.table, i).high + channel.transpose;
      if (high >= key) reach = high;
    }
    return drafts_.add({channel.mode, channel.table}, key, voicing, reach);
  }

  void follow_song() {
    if (const int tempo = sequencer_.tempo(); tempo != tempo_ && tempo != 0) {
      tempo_ = tempo;
      score_.tempos.push_back({tick_start(), tempo / sequencer_.dialect().tempo_per_bpm()});
    }
    constexpr float full_depth = 32768;
    const auto depth = static_cast<std::int16_t>(sequencer_.reverb_depth());
    send_ = sequencer_.song().header.reverb_type == 0 ? 0 : static_cast<float>(std::abs(depth)) / full_depth;
  }

  void follow_tracks(ChannelMask tracks) {
    for (const int track : Bits(tracks)) {
      Channel& channel = sequencer_.channel(track);
      const bool sways =
          channel.sounding &&
          (channel.pitch_chain || channel.volume_chain ||
           std::ranges::any_of(channel.lfos, [](const Lfo& lfo) { return lfo.on && lfo.delay_left == 0; }));
      set_bit(swaying_, track, sways);
      if (!channel.sounding) continue;
      if (sways || channel.changes.any()) sequencer_.refresh(track, tracks_[track].is_new ? 1 : passes_);
      const float send = has_bit(sequencer_.effect_tracks(reverb), track) ? send_ : 0;
      if (channel.changes.any() || send != part(track).send.last()) follow(track, channel, send);
    }
  }

  void follow(int track, Channel& channel, float send) {
    const Pulse time = on_tick_ ? now(track) : std::max(between_ticks(), tick_start() + 1);
    const bool overlays = channel.overlay_voice != no_voice;
    for (int layer = 0; layer < (overlays ? layers : 1); ++layer) {
      Part& into = part(track, layer);
      into.send.set(time, send);
      if (channel.changes.pitch) follow_pitch(tracks_[track], channel, time, into);
      if (!channel.changes.volume) continue;
      const int balance = channel.balance.value >> byte_shift;
      const float share = overlays ? static_cast<float>(std::abs(layer > 0 ? balance : 127 - balance)) / 256 : 1;
      follow_level(channel, share / tracks_[track].gain, time, into);
    }
    note_losses(track, channel);
    channel.changes = {};
    tracks_[track].is_new = false;
    ++events_;
  }

  void follow_pitch(Track& state, const Channel& channel, Pulse time, Part& into) const {
    constexpr double widest = 96;
    const bool is_retuned = state.instrument != channel.tone.instrument;
    if (is_retuned) {
      state.instrument = channel.tone.instrument;
      state.reference = pitch_of(sequencer_.rules().pitch_law, (*bank_)[state.instrument], state.key, 0).base;
    }
    const auto semitones_at = [&](int pitch) {
      // Whether the register wraps depends on the sample's tuning.
      if (pitch > pitch_mask && sequence_->has_samples_of(state.instrument)) pitch &= pitch_mask;
      if (pitch == state.reference || state.reference <= 0) return 0.0;
      return std::clamp(math::semitones(static_cast<double>(std::max(pitch, 1)) / state.reference), -widest, widest);
    };
    const int sway = channel.lfos[vibrato].output;
    if (const int steady = wrap32(std::int64_t{channel.pitch} - sway); steady != state.steady || is_retuned) {
      state.steady = steady;
      state.bend = static_cast<float>(semitones_at(steady));
    }
    into.bend.set(time, state.bend);
    into.vibrato.set(time, sway == 0 ? 0 : static_cast<float>(semitones_at(channel.pitch)) - state.bend);
  }

  void follow_level(const Channel& channel, float share, Pulse time, Part& into) const {
    const int pan = channel.pan.value >> byte_shift;
    const Placement& steady = pan_law_[pan & 0xFF];
    const Placement& swung = pan_law_[(pan + channel.lfos[autopan].output) & 0xFF];
    const int level = channel.volume_chain ? channel.level : channel.steady_level();
    const int swell = channel.volume_chain ? 0 : channel.lfos[tremolo].output;
    const float volume = std::abs(static_cast<float>(level)) * steady.volume;
    const float scale = channel.scale == 0 ? 1 : static_cast<float>(channel.scale) / 128;
    into.volume.set(time, volume * scale * share / full_register_level);
    into.tremolo.set(time, volume == 0 ? 1 : std::abs(static_cast<float>(level + swell)) * swung.volume / volume);
    into.pan.set(time, steady.pan);
    into.auto_pan.set(time, swung.pan - steady.pan);
  }

  void note_losses(int track, const Channel& channel) {
    const Note* note = held_note(track);
    if (note == nullptr) return;
    if (has_bit(sequencer_.effect_tracks(noise), track)) note_loss(score_, "noise");
    if (has_bit(sequencer_.effect_tracks(modulation), track)) note_loss(score_, "pitch modulation");
    if (tracks_[track].is_new && !note->slurred) return;
    if (channel.changes.sample || channel.changes.adsr != 0) note_loss(score_, "changes of sound within a note");
  }

  const Sequence* sequence_;
  const Bank* bank_;
  Sequencer sequencer_;
  std::set<NoteId> dropped_;
  Score score_;
  Drafts drafts_;
  std::array<Track, channel_count> tracks_{};
  std::array<Placement, 256> pan_law_{};
  std::array<std::optional<double>, instrument_count> unity_keys_{};
  ChannelMask swaying_ = 0;  // the tracks that change between ticks
  int passes_ = 0;           // of the driver since the tracks were last looked at
  bool on_tick_ = false;
  int tempo_ = 0;
  float send_ = 0;
  std::size_t events_ = 0;
  int steps_ = 0;
};

}  // namespace

Score record_score(const Sequence& sequence, const Recording& recording) {
  const Bank bank = tuning_bank(sequence.sets());
  const Tick end = std::min(sequence.survey().end_tick(recording.passes), INT32_MAX / pulses_per_tick);
  const bool may_drop =
      sequence.song().dialect->rules.voice_choice == VoiceChoice::quietest && !sequence.sets().empty();
  return Recorder(sequence, bank, may_drop ? DropFinder(sequence, bank).run(end) : std::set<NoteId>())
      .run(end, recording.samples);
}

}  // namespace reprise::akao
