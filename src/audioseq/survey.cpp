#include "audioseq/survey.h"

#include "audioseq/clock.h"
#include "audioseq/faults.h"
#include "audioseq/loop_finder.h"
#include "base/limits.h"

namespace reprise::audioseq {
namespace {

/// Some songs are one long recording, held by setting the tempo to nearly nothing.
constexpr double stalled_bpm = 1;
constexpr int stalled_seconds = 10 * 60;
constexpr std::int64_t never = INT64_MAX;

class Surveyor final : public Observer {
 public:
  Surveyor(const Song& song, const GameState& state) : sequencer_(song, state), clock_(sequencer_.timing()) {}

  SongSurvey run() && {
    while (!loops_.loop() && !is_too_long() && sequencer_.next_tick(*this)) {
    }
    survey_.end = moment_of({std::max(sequencer_.tick(), 0), std::max<std::int64_t>(sequencer_.updates() - 1, 0)});
    if (const auto& loop = loops_.loop()) {
      survey_.loop_start = moment_of(loop->start);
      survey_.end = moment_of(loop->end);
      run_second_pass();
    } else if (sequencer_.is_running()) {
      end_unfinished();
    }
    if (!sequencer_.is_running()) survey_.is_exhaustive = true;
    if (!survey_.inputs.empty()) survey_.is_exhaustive = false;
    std::ranges::sort(survey_.inputs);
    return std::move(survey_);
  }

 private:
  Moment moment_of(Time time) const { return {time.tick, clock_.frame_of(time.update)}; }
  std::int64_t frame() const { return clock_.frame_of(sequencer_.updates()); }
  bool is_stalled() const { return sequencer_.bpm() <= stalled_bpm; }

  bool is_too_long() const {
    const int seconds = is_stalled() ? stalled_seconds : limits::song_seconds;
    return sequencer_.steps() > limits::steps_per_song || frame() > std::int64_t{seconds} * clock_.rate();
  }

  /// It can hold more layers than the first, and play other notes, since it begins with what that left behind.
  void run_second_pass() {
    const std::uint64_t before = fingerprint_of_scripts(sequencer_);
    const std::int64_t end = std::int64_t{sequencer_.tick()} + survey_.end.tick - survey_.loop_start->tick;
    while (sequencer_.tick() < end && sequencer_.steps() < limits::steps_per_song && sequencer_.next_tick(*this)) {
    }
    survey_.is_exhaustive = sequencer_.tick() == end && fingerprint_of_scripts(sequencer_) == before;
  }

  /// Its scripts have stalled or frozen, or go on and on. What still sounds decides where it is cut.
  void end_unfinished() {
    const bool stands_still = is_stalled() || sequencer_.is_frozen();
    if (stands_still && last_sound_ <= std::int64_t{stalled_seconds} * clock_.rate()) {
      survey_.end.frame = sequencer_.is_frozen() ? std::max(survey_.end.frame, last_sound_) : last_sound_;
      return;
    }
    if (sequencer_.is_frozen()) return;
    if (is_stalled()) survey_.end.frame = std::max(survey_.end.frame, std::int64_t{stalled_seconds} * clock_.rate());
    survey_.findings.push_back({Severity::warning, "no-end",
                                fmt::format("the song neither ends nor repeats, and is cut after {} minutes",
                                            survey_.end.frame / clock_.rate() / 60)});
  }

  void executing(Place place, const Instruction& instruction) override {
    const Op op = instruction.op();
    if (op == Op::random || op == Op::random_pointer || op == Op::random_pointer_from ||
        (op == Op::random_velocity && instruction[0] != 0)) {
      reads("seed");
    }
    if (place.level() != Level::sequence) return;
    loops_.executing(sequencer_, instruction);
    if (op == Op::write_port || op == Op::load_sequence || op == Op::preload) set_bit(written_ports_, instruction.n);
    if ((op == Op::read_port || op == Op::subtract_port) && !has_bit(written_ports_, instruction.n)) {
      const bool has_ports = sequencer_.dialect().scripts.has_ports;
      if (!has_ports) reads("variation");
      if (has_ports && instruction.n < port_count) reads(fmt::format("port {}", instruction.n));
    }
  }

  void started(Place /*place*/) override {
    survey_.peak_layers.note(sequencer_.layers_held(), sequencer_.tick());
    survey_.peak_channels.note(sequencer_.channels_held(), sequencer_.tick());
  }

  void reads(std::string input) {
    if (std::ranges::find(survey_.inputs, input) == survey_.inputs.end()) survey_.inputs.push_back(std::move(input));
  }

  void fault(Place place, Fault fault, int offset) override {
    std::uint32_t& seen = faults_seen_[place.channel + 1];
    if (has_bit(seen, static_cast<int>(fault))) return;
    set_bit(seen, static_cast<int>(fault));
    note_once(survey_.findings, finding_of(sequencer_, place, fault, offset));
  }

  void note_on(Place place, const Note& note) override {
    set_bit(survey_.tracks, place.channel);
    const bool is_pitched = note.slot.kind == Slot::Kind::instrument || note.slot.kind == Slot::Kind::wave;
    const SlotUse first{{}, place.channel, sequencer_.tick(), sequencer_.layer(place).script.last_offset};
    SlotUse& use = survey_.slots.try_emplace({note.font, note.slot}, first).first->second;
    use.pitches.set(is_pitched ? note.pitch : 0);
    if (is_pitched && note.glide.is_on) use.pitches.set(sequencer_.layer(place).portamento.pitch);
    last_sound_ = std::max(last_sound_, end_of_sample(note));
  }

  std::int64_t end_of_sample(const Note& note) const {
    if (note.sound == nullptr || last_sound_ == never) return never;
    const FontSample& sample = sequencer_.song().font(note.font)->samples[note.sound->sample];
    if (sample.format.loop.count != 0) return never;
    const double seconds = note.sound->natural_frames / note.interval / nominal_rate;
    return frame() + static_cast<std::int64_t>(std::min<double>(seconds, limits::song_seconds) * clock_.rate());
  }

  Sequencer sequencer_;
  Clock clock_;
  LoopFinder loops_;
  SongSurvey survey_;
  std::int64_t last_sound_ = 0;
  std::uint32_t written_ports_ = 0;
  std::array<std::uint32_t, channel_count + 1> faults_seen_{};
};

}  // namespace

SongSurvey survey_song(const Song& song, const GameState& state) { return Surveyor(song, state).run(); }

}  // namespace reprise::audioseq
