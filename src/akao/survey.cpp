#include "akao/survey.h"

#include <deque>
#include <numeric>
#include <utility>

#include "akao/driver.h"
#include "akao/faults.h"
#include "base/limits.h"
#include "music/cycle.h"

namespace reprise::akao {
namespace {

/// Those of tracks that have not yet repeated, which are all kept in memory.
constexpr int most_events = 400'000;

bool conducts(Op op) {
  return op == Op::tempo || op == Op::tempo_slide || op == Op::reverb_depth || op == Op::reverb_depth_slide;
}

class Surveyor final : public Observer {
 public:
  Surveyor(const Song& song, const Bank& bank, int condition) : sequencer_(song, bank, condition, this) {}

  SongSurvey run() {
    sequencer_.skim();
    while (sequencer_.live() != 0 && !all_tracks_repeat()) {
      if (!take_tick()) break;
    }
    std::optional<Cycle> loop;
    if (sequencer_.live() != 0 && !stalled_) loop = common_cycle();
    if (loop) {
      settle_song_state(*loop);
      survey_.loop_start = moment(loop->start);
    }
    survey_.end = moment(loop ? loop->start + loop->period : std::max(sequencer_.tick(), 0));
    if (!loop && sequencer_.live() != 0) {
      survey_.findings.push_back({Severity::warning, "no-end",
                                  stalled_ ? "the tempo is 0, so the song stands still from here"
                                           : "the song neither ends nor repeats within the limits, so it is cut here",
                                  std::nullopt, survey_.end.tick, stalled_ ? last_tempo_offset_ : std::nullopt});
    }
    for (const int track : Bits(sequencer_.live() & all_tracks))
      survey_.has_seen_all &= cycles_[track].of_state.cycle().has_value();
    return std::move(survey_);
  }

 private:
  struct TickRecord {
    std::int32_t interrupt;
    std::uint16_t tempo;
    std::uint16_t reverb_depth;

    bool sounds_like(const TickRecord& other) const {
      return tempo == other.tempo && reverb_depth == other.reverb_depth;
    }
  };

  /// A track's state may drift for ever, as with a `transpose_by` in each pass. Its flow alone then gives the loop.
  struct TrackCycles {
    CycleFinder of_state;
    CycleFinder of_flow;
    bool conducts = false;  // it has set the song's tempo or reverb since its last event, so a rest is not idle
    Tick busy_until = 0;
    int last_offset = 0;
    int furthest_jump_back = 0;

    const std::optional<Cycle>& best() const { return of_state.cycle() ? of_state.cycle() : of_flow.cycle(); }
  };

  void executing(int track, const Instruction& instruction) override {
    ++steps_;
    if (instruction.op == Op::time_signature)
      survey_.bars.set_signature(sequencer_.tick(), instruction[Role::beats], instruction[Role::beat_ticks]);
    if (instruction.op == Op::bar) survey_.bars.set_number(sequencer_.tick(), instruction[Role::number]);
    if (instruction.op == Op::tempo || instruction.op == Op::tempo_slide) last_tempo_offset_ = instruction.offset;
    if (instruction.op == Op::jump_if || instruction.op == Op::sound_effect) survey_.has_seen_all = false;
    if (instruction.op == Op::jump_if) survey_.inputs = {"condition"};
    if (track < first_effect_track && conducts(instruction.op)) {
      cycles_[track].conducts = true;
      cycles_[track].busy_until = sequencer_.tick() + 1;
    }
  }

  void played(int track, const Instruction& event) override {
    if (track >= first_effect_track || cycles_[track].of_state.cycle()) return;
    const Channel& channel = sequencer_.channel(track);
    ++events_;
    TrackCycles& cycles = cycles_[track];
    cycles.furthest_jump_back = std::max(cycles.furthest_jump_back, channel.last_jump_back);
    const bool rests = event.op == Op::rest;
    const bool silent = rests && !cycles.conducts;
    cycles.conducts = false;
    if (!rests) cycles.busy_until = sequencer_.tick() + channel.wait;
    const std::uint64_t place = Fingerprint().add(channel.position, channel.wait).value();
    Fingerprint sound;
    for (const EffectUnit unit : {reverb, noise, modulation}) sound.add(has_bit(sequencer_.effect_tracks(unit), track));
    sound.add(channel.sound());
    const CycleFinder::Event heard{rests ? place : sound.value(), sequencer_.tick(), silent};
    const CycleFinder::Event passed{place, sequencer_.tick(), silent};
    // Every cycle has a step back. Looking up a few other events too finds it soon after its first pass.
    constexpr int spacing = 16;
    const bool stepped_back = event.offset <= cycles.last_offset;
    cycles.last_offset = event.offset;
    if (!stepped_back && event.offset % spacing != 0) {
      cycles.of_state.add(heard);
      cycles.of_flow.add(passed);
    } else {
      cycles.of_state.add(heard, sound.add(channel.state()).value());
      cycles.of_flow.add(passed, channel.flow());
    }
  }

  void note(int track, NoteEvent note) override {
    const Channel& channel = sequencer_.channel(track);
    set_bit(survey_.tracks, sequencer_.owner_of(track));
    use(track, channel.tone.instrument, note);
    if (channel.overlay_voice != no_voice) use(track, channel.overlay_tone.instrument, note);
  }

  void fault(int track, Fault fault, int offset) override {
    note_once(survey_.findings, finding_of(sequencer_, track, fault, offset));
  }

  void use(int track, int instrument, NoteEvent note) {
    const Channel& channel = sequencer_.channel(track);
    const auto [entry, is_new] = survey_.instruments.try_emplace(instrument);
    InstrumentUse& use = entry->second;
    if (is_new) {
      use = {.drum_key = note.sounded,
             .track = sequencer_.owner_of(track),
             .tick = sequencer_.tick(),
             .offset = channel.note_offset};
    }
    if (channel.mode != NoteMode::drums) use.drum_key = std::nullopt;
    use.highest_key = std::max(use.highest_key, note.sounded + std::max(0, channel.armed_bend));
    use.key_sum += note.sounded;
    ++use.notes;
  }

  std::int64_t interrupts_in(int seconds) const { return sequencer_.dialect().interrupts_in(seconds); }

  /// False if time or patience ran out first.
  bool take_tick() {
    do {
      stalled_ = sequencer_.tempo() == 0;
      if (stalled_ || interrupts_ >= most_interrupts_ || steps_ > limits::steps_per_song || events_ > most_events)
        return false;
      ++interrupts_;
    } while (!sequencer_.advance());
    if (sequencer_.tick() >= 0) {
      ticks_.push_back({interrupts_, static_cast<std::uint16_t>(sequencer_.tempo()),
                        static_cast<std::uint16_t>(sequencer_.reverb_depth())});
    }
    return true;
  }

  bool has_settled(const TrackCycles& track) const {
    constexpr int patient_passes = 8;
    const std::optional<Cycle>& flow = track.of_flow.cycle();
    return track.of_state.cycle() || (flow && interrupts_ > interrupts_in(limits::loop_seconds) &&
                                      sequencer_.tick() > flow->start + patient_passes * flow->period);
  }

  bool all_tracks_repeat() const {
    for (const int track : Bits(sequencer_.live() & all_tracks)) {
      if (!has_settled(cycles_[track])) return false;
    }
    return (sequencer_.live() & all_tracks) != 0;
  }

  /// Empty unless every live track has one.
  std::vector<std::pair<int, Cycle>> track_cycles() {
    std::vector<std::pair<int, Cycle>> cycles;
    for (const int track : Bits(sequencer_.live() & all_tracks)) {
      const std::optional<Cycle>& cycle = cycles_[track].best();
      if (!cycle) return {};
      cycles.emplace_back(track, *cycle);
      survey_.jumps_back[track] = cycles_[track].furthest_jump_back;
      if (cycles_[track].of_state.cycle() || cycle->silent) continue;
      survey_.findings.push_back({Severity::warning, "passes-differ",
                                  "the track sounds different in every pass, so its loop is that of its jumps alone",
                                  track, cycle->start + cycle->period, survey_.jumps_back[track]});
    }
    return cycles;
  }

  /// Where all tracks line up again. Tracks that only rest count just when no other is left.
  std::optional<Cycle> common_cycle() {
    std::vector<std::pair<int, Cycle>> cycles = survey_.track_cycles = track_cycles();
    if (cycles.empty()) return std::nullopt;
    std::ranges::stable_sort(cycles, {},
                             [](const auto& entry) { return std::pair(entry.second.silent, -entry.second.period); });
    const std::int64_t longest = interrupts_in(limits::loop_seconds) * std::ssize(ticks_) / interrupts_;
    Cycle common = cycles.front().second;
    for (const int track : Bits(all_tracks & ~sequencer_.live()))
      common.start = std::max(common.start, cycles_[track].busy_until);
    for (const auto& [track, cycle] : cycles) {
      common.start = std::max(common.start, cycle.start);
      if (cycle.silent && !common.silent) continue;
      const std::int64_t period = std::lcm<std::int64_t>(common.period, cycle.period);
      if (period <= longest || period == common.period) {
        common.period = static_cast<Tick>(period);
      } else {
        survey_.findings.push_back(
            {Severity::warning, "tracks-drift",
             fmt::format("the track loops every {} ticks and the song every {}, so they drift apart", cycle.period,
                         common.period),
             track, cycle.start + cycle.period, survey_.jumps_back[track]});
      }
    }
    return common;
  }

  /// Moves the loop's start past a tempo or reverb depth that only the first pass has.
  void settle_song_state(Cycle& loop) {
    // The tracks repeat, so once two passes agree for longer than a slide can last, they agree for ever.
    constexpr Tick longest_slide = 256;
    const Tick latest = loop.start + loop.period;
    for (Tick tick = loop.start; tick <= loop.start + longest_slide && tick < latest; ++tick) {
      run_to(tick + loop.period);
      if (tick + loop.period >= std::ssize(ticks_)) return;
      if (!ticks_[tick].sounds_like(ticks_[tick + loop.period])) loop.start = tick + 1;
    }
  }

  void run_to(Tick tick) {
    while (std::ssize(ticks_) <= tick) {
      if (!take_tick()) break;
    }
  }

  Moment moment(Tick tick) {
    run_to(tick);
    // What a tick does is heard from the interrupt after it.
    return {tick, frames_in(sequencer_.dialect(), tick < std::ssize(ticks_) ? ticks_[tick].interrupt : interrupts_)};
  }

  Sequencer sequencer_;
  SongSurvey survey_;
  std::array<TrackCycles, max_tracks> cycles_;
  std::deque<TickRecord> ticks_;
  std::int32_t interrupts_ = 0;
  std::int64_t most_interrupts_ = interrupts_in(limits::song_seconds);
  int steps_ = 0;
  int events_ = 0;
  bool stalled_ = false;
  std::optional<int> last_tempo_offset_;
};

}  // namespace

SongSurvey survey_song(const Song& song, const Bank& bank, int condition) {
  SongSurvey survey = Surveyor(song, bank, condition).run();
  if (song.dialect->copies_whole_words && song.header.size % 4 != 0) {
    survey.findings.push_back(
        {Severity::warning, "odd-size",
         fmt::format("the size is no multiple of 4, so the game would drop the last {} bytes; pad the song",
                     song.header.size % 4),
         std::nullopt, std::nullopt, song.header.size / 4 * 4});
  }
  return survey;
}

}  // namespace reprise::akao
