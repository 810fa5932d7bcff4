#include "audioseq/score/score.h"

#include "audioseq/clock.h"
#include "audioseq/modulation.h"
#include "audioseq/score/patches.h"
#include "audioseq/sequencer.h"
#include "audioseq/tables.h"
#include "base/limits.h"
#include "base/portable_math.h"

namespace reprise::audioseq {
namespace {

constexpr double slowest_bpm = 4;  // that a MIDI file can state
constexpr double resting_bpm = 120;

Contour contour_at(const Sequencer& sequencer, Place place) {
  constexpr int most_points = 32;
  const Articulation& articulation = sequencer.articulation_of(place);
  Contour contour{{}, articulation.release, sequencer.channel(place.channel).sustain};
  for (int index = 0; index < most_points && (index == 0 || contour.points.back().time > 0); ++index)
    contour.points.push_back(articulation.envelope.point(index, sequencer.memory()));
  return contour;
}

float semitones_of(double ratio) {
  constexpr double widest = 96;
  if (ratio == 1) return 0;
  return static_cast<float>(ratio > 0 ? std::clamp(math::semitones(ratio), -widest, widest) : -widest);
}

/// Follows each layer as a voice of its own would.
class LayerRecorder final : public Observer {
 public:
  explicit LayerRecorder(const Sequence& sequence)
      : sequence_(&sequence), sequencer_(sequence.song(), sequence.game_state()), clock_(sequencer_.timing()) {
    score_.parts.resize(followers_.size());
    score_.bars = sequence.survey().bars;
  }

  Score run(const Recording& recording) && {
    const Survey& survey = sequence_->survey();
    const Tick end = std::min(survey.end_tick(recording.passes), INT32_MAX / pulses_per_tick / 2);
    const auto is_over = [&] {
      if (!sequencer_.is_running() || sequencer_.is_frozen()) return true;
      if (survey.loop_start) return sequencer_.tick() >= end;
      return sequencer_.tick() >= end && clock_.frame_of(sequencer_.updates()) > survey.end.frame;
    };
    while (!is_over() && is_within_limits()) update();

    Pulse length = std::clamp(sequencer_.tick(), 0, end) * pulses_per_tick;
    if (survey.loop_start) score_.loop_start = survey.loop_start->tick * pulses_per_tick;
    if (score_.tempos.empty()) score_.tempos.push_back({0, resting_bpm});
    if (!survey.loop_start && sequencer_.is_running())
      length = let_ring(static_cast<double>(survey.end.frame) / clock_.rate());
    close_score(score_, length, is_over());
    score_.patches = patches_.patches(*sequence_, recording.samples);
    return std::move(score_);
  }

 private:
  struct Follower {
    const Sound* sound = nullptr;
    Slot slot;
    double reference = 1;  // the interval that the note's key stands for
    float gain = 1;        // the share of the loudness that went into the note
    Glide glide;
    Vibrato vibrato;
    float bend = -1;  // the factors as last written down
    float sway = -1;
  };

  static int index_of(Place place) { return place.channel * layers_per_channel + place.layer; }
  Pulse tick_start() const { return std::max(sequencer_.tick(), 0) * pulses_per_tick; }

  bool is_within_limits() const {
    return events_ < limits::score_events && sequencer_.steps() < 2 * std::int64_t{limits::steps_per_song} &&
           static_cast<double>(sequencer_.updates()) < limits::score_seconds * clock_.updates_per_second();
  }

  /// Some songs stop their clock and hold one long recording. That takes beats which the song does not have.
  Pulse let_ring(double until_seconds) {
    const Pulse from = tick_start() + pulses_per_tick;
    score_.tempos.push_back({from, resting_bpm});
    const Timeline timeline(score_.tempos);
    return from + std::max(0, timeline.pulses_in(until_seconds - timeline.seconds_at(from), from));
  }

  void update() {
    const Timing timing = sequencer_.timing();
    const bool ticked = sequencer_.update(*this);
    sequencer_.refresh_levels(LayerSet().set());
    const double ticks_per_update = sequencer_.bpm() * timing.tempo_unit / timing.tick_threshold;
    progress_ = ticked ? 0 : progress_ + ticks_per_update;
    if (ticked) follow_tempo(ticks_per_update * clock_.updates_per_second() * 60 / ticks_per_quarter);
    const Pulse offset =
        ticked ? 0 : std::clamp(static_cast<Pulse>(progress_ * pulses_per_tick), 1, pulses_per_tick - 1);
    for (const int index : Bits(held_))
      follow({index / layers_per_channel, index % layers_per_channel}, tick_start() + offset);
  }

  void follow_tempo(double bpm) {
    if (bpm > 0 && bpm < slowest_bpm) note_loss(score_, "tempos under 4 beats a minute");
    bpm = std::max(bpm, slowest_bpm);
    if (score_.tempos.empty() || score_.tempos.back().bpm != bpm) score_.tempos.push_back({tick_start(), bpm});
  }

  void key_off(Place place) override {
    if (!has_bit(held_, index_of(place))) return;
    set_bit(held_, index_of(place), false);
    reprise::Note& note = score_.parts[index_of(place)].notes.back();
    note.length = tick_start() - note.start;
  }

  void note_on(Place place, const Note& note) override {
    Follower& follower = followers_[index_of(place)];
    Part& part = score_.parts[index_of(place)];
    const bool slurred =
        note.legato && has_bit(held_, index_of(place)) && note.sound == follower.sound && note.slot == follower.slot;
    key_off(place);
    if (note.velocity == 0 && !slurred) return;
    const int key = tune(follower, note);
    const Channel& channel = sequencer_.channel(place.channel);
    const PitchRules& rules = sequencer_.dialect().pitch;
    follower.glide = Glide(note.glide);
    if (!slurred || rules.tie_restarts_vibrato) {
      const bool sways = (sequencer_.layer(place).unfollowed & Layer::no_vibrato) == 0;
      follower.vibrato = sways ? Vibrato(rules.vibrato, channel.vibrato, note.glide.is_on) : Vibrato();
    }
    if (!slurred) follower.gain = std::clamp(note.loudness, 1e-5F, 1.0F);
    if (part.notes.empty()) {
      part.name = fmt::format("Channel {}", place.channel);
      if (place.layer > 0) part.name += fmt::format(" layer {}", place.layer);
      part.track = place.channel;
      part.layer = place.layer;
    }
    const int patch =
        slurred ? part.notes.back().patch : patches_.add(sequencer_.song(), note, key, contour_at(sequencer_, place));
    part.notes.push_back({tick_start(), still_held, key, follower.gain, patch, slurred,
                          sequencer_.layer(place).script.last_offset, note.length * pulses_per_tick});
    set_bit(held_, index_of(place));
    if (channel.filter >= 0) note_loss(score_, "filters");
    if (channel.comb.is_on()) note_loss(score_, "chorus");
    if (channel.sample_start != 0) note_loss(score_, "sample start points");
    ++events_;
  }

  /// Returns the note's key.
  int tune(Follower& follower, const Note& note) const {
    follower.sound = note.sound;
    follower.slot = note.slot;
    follower.reference = 1;
    follower.bend = follower.sway = -1;
    const int key = note.pitch + midi_key_of_pitch_0;
    if (note.slot.kind == Slot::Kind::drum || note.slot.kind == Slot::Kind::effect) return key & (key_count - 1);
    follower.reference = tables::pitch_ratios(sequencer_.dialect().pitch)[note.pitch];
    if (key < key_count) return key;
    // The top of the pitch table holds the lowest notes.
    const int heard = std::clamp(middle_c + math::round(semitones_of(follower.reference)), 0, key_count - 1);
    follower.reference = math::ratio_of(heard - middle_c);
    return heard;
  }

  void follow(Place place, Pulse time) {
    constexpr int send_bits = 0x7F;
    constexpr float unit_gain = 16;
    constexpr float precision = 65536;
    Follower& follower = followers_[index_of(place)];
    Part& part = score_.parts[index_of(place)];
    const Channel& channel = sequencer_.channel(place.channel);
    const Layer& layer = sequencer_.layer(place);
    const float bend = layer.note.interval * layer.levels.bend * follower.glide.step();
    const float sway = follower.vibrato.step(channel.vibrato);
    events_ += (bend != follower.bend ? 1 : 0) + (sway != follower.sway ? 1 : 0);
    if (std::exchange(follower.bend, bend) != bend) part.bend.set(time, semitones_of(bend / follower.reference));
    if (std::exchange(follower.sway, sway) != sway) part.vibrato.set(time, semitones_of(sway));

    const Levels& levels = layer.levels;
    const auto& gains = channel.stereo_effects ? tables::wide_pan : tables::pan;
    const Placement placement = placement_of(gains[levels.pan], gains[127 - levels.pan]);
    const bool amplifies = channel.gain != 0 && (layer.unfollowed & Layer::no_gain) == 0;
    const float gain = amplifies ? static_cast<float>(channel.gain) / unit_gain : 1;
    // Rounded, so that dividing by the note's gain leaves no trace.
    const float volume =
        static_cast<float>(math::round(precision * layer.note.loudness * channel.mixed_volume / follower.gain * gain)) /
        precision;
    const std::size_t points = part.volume.points.size() + part.pan.points.size() + part.send.points.size();
    part.volume.set(time, channel.stereo_effects ? volume * placement.volume : volume);
    part.pan.set(time, placement.pan);
    part.send.set(time, static_cast<float>(sequencer_.send_of(place) & send_bits) / send_bits);
    events_ += part.volume.points.size() + part.pan.points.size() + part.send.points.size() - points;
  }

  const Sequence* sequence_;
  Sequencer sequencer_;
  Clock clock_;
  Score score_;
  PatchCollector patches_;
  std::array<Follower, std::size_t{channel_count} * layers_per_channel> followers_;
  std::uint64_t held_ = 0;  // a bit for each layer
  double progress_ = 0;     // to the next tick
  std::size_t events_ = 0;
};

}  // namespace

Score record_score(const Sequence& sequence, const Recording& recording) {
  return LayerRecorder(sequence).run(recording);
}

}  // namespace reprise::audioseq
