#include "akao/compile/tracks.h"

#include <cmath>
#include <deque>
#include <utility>

#include "base/portable_math.h"
#include "compile/merging.h"

namespace reprise::akao {
namespace {

using compiler::Control;
using compiler::Lane;
using compiler::longest_merged;
using compiler::Plan;
using compiler::PlannedNote;
using compiler::PlannedPart;
using compiler::Step;

constexpr int full = 127;
constexpr int centre = 64;
constexpr int bend_steps = 16;  // to a semitone
constexpr Tick shortest_gated = early_key_off + 1;

constexpr float least_send = 0.02F;

struct Command {
  Tick at;
  Symbol symbol;
};

int level_byte(double level) { return std::clamp(math::round(full * level), 0, full); }

/// The narrow range swings 0.75 semitones each way at most, and the wide one about 12.
int vibrato_depth_byte(float semitones_each_way) {
  constexpr float narrow = 0.75F;
  constexpr int wide_flag = 0x80;
  return semitones_each_way <= narrow ? level_byte(semitones_each_way / narrow)
                                      : wide_flag | level_byte(semitones_each_way / 13);
}

class TrackWriter {
 public:
  TrackWriter(Linker& linker, const Plan& plan, const compiler::Group& group, const compiler::Tolerance& tolerance)
      : linker_(&linker),
        dialect_(&linker.dialect()),
        plan_(&plan),
        group_(&group),
        lane_(&group.lanes.front()),
        tolerance_(tolerance) {}

  void run(bool conducts) {
    const std::size_t first_looped = plan_->first_looped(*lane_);
    if (plan_->loop_start && (conducts || first_looped < lane_->size())) loop_start_ = choose_loop_start(first_looped);
    const Tick last_heard = lane_->empty() ? 0 : lane_->back().end() + release_lead();
    const Tick end = loop_start_ ? *loop_start_ + plan_->period()
                     : conducts  ? std::max(plan_->end, last_heard)
                                 : last_heard;
    if (conducts) add_song_settings(end);
    if (!lane_->empty()) add_controls();
    std::ranges::stable_sort(commands_, {}, &Command::at);
    run_commands(Step::setup);
    Phrase intro = stretch(0, first_looped, loop_start_.value_or(end));
    const bool stays = !bends_at_all_ && !lane_->empty() && state_.transposition == lane_->back().transposition;
    state_ = {.transposition = stays ? state_.transposition : unknown, .tune = bends_at_all_ ? unknown : 0};
    Phrase loop = loop_start_ ? stretch(first_looped, lane_->size(), end) : Phrase();
    linker_->add_track(group_->number, std::move(intro), std::move(loop));
  }

 private:
  static constexpr int unknown = INT32_MIN;

  struct State {
    int instrument = unknown;
    int master = unknown;
    int octave = unknown;
    int transposition = 0;
    int tune = 0;
  };

  Tick release_lead() const { return dialect_->rules.starts_whole ? 0 : early_key_off; }

  /// An event must be long enough to be keyed off, unless a note follows it at once.
  Tick choose_loop_start(std::size_t first_looped) const {
    Tick start = plan_->loop_start_of(*lane_);
    const auto needed = [&](std::size_t note) {
      return (*lane_)[note].start +
             std::min(release_lead() + 1, plan_->gap_after(*lane_, note).value_or(shortest_gated));
    };
    if (first_looped > 0) start = std::max(start, needed(first_looped - 1));
    if (first_looped < lane_->size()) start = std::max(start, needed(lane_->size() - 1) - plan_->period());
    return start;
  }

  void add_song_settings(Tick end) {
    const auto word_of = [&](float bpm) {
      return std::clamp(math::round(bpm * dialect_->tempo_per_bpm()), 1, int{UINT16_MAX});
    };
    for (const Step step : follow_song(*plan_, plan_->tempo, word_of, loop_start_, end))
      commands_.push_back({step.at, linker_->op("tempo", {step.value})});
    // A track is either sent to the reverb or not, so the song's depth is the mean of what its notes ask for.
    double sum = 0;
    int count = 0;
    for (const compiler::Group& group : plan_->groups) {
      for (const PlannedNote& note : group.lanes[0]) {
        const float send = plan_->parts[note.part].send.at(note.start);
        sum += send > least_send ? send : 0;
        count += static_cast<int>(send > least_send);
      }
    }
    if (count > 0) commands_.push_back({Step::setup, linker_->op("reverb_depth", {level_byte(sum / count) << 8})});
  }

  std::vector<Step> steps_of(Curve PlannedPart::* curve, std::function<int(float)> value_of, int initial,
                             int tolerance) const {
    const Control control{[=](const PlannedPart& part) -> const Curve& { return part.*curve; }, std::move(value_of),
                          initial, tolerance};
    return follow(*plan_, *group_, control, loop_start_);
  }

  void add_controls() {
    const auto add = [&](const char* name, const std::vector<Step>& steps) {
      for (const Step step : steps) commands_.push_back({step.at, linker_->op(name, {step.value})});
    };
    add("volume", steps_of(&PlannedPart::volume, level_byte, full, tolerance_.curve));
    add("pan", steps_of(
                   &PlannedPart::pan, [](float pan) { return std::clamp(centre + math::round(pan * centre), 0, full); },
                   centre, tolerance_.curve));
    for (const Step step :
         steps_of(&PlannedPart::send, [](float send) { return static_cast<int>(send > least_send); }, 0, 0))
      commands_.push_back({step.at, linker_->op(step.value != 0 ? "reverb_on" : "reverb_off")});
    const std::vector<Step> depths = steps_of(&PlannedPart::vibrato_depth, vibrato_depth_byte, 0, tolerance_.curve);
    add("vibrato_depth", depths);
    if (!depths.empty()) start_vibrato(depths[0].at);
    const std::vector<Step> bends =
        steps_of(&PlannedPart::bend, [](float bend) { return math::round(bend * bend_steps); }, 0, tolerance_.curve);
    bends_.assign(bends.begin(), bends.end());
    bends_at_all_ = !bends.empty();
  }

  /// A triangle, which has 16 steps in the drivers with tables, and four quarters in Final Fantasy IX.
  void start_vibrato(Tick first_used) {
    constexpr float usual_hertz = 5.6F;
    const bool computed = dialect_->rules.lfo_waves == LfoWaves::computed;
    const auto note = std::ranges::find_if(*lane_, [&](const PlannedNote& each) { return each.end() > first_used; });
    const PlannedPart& part = plan_->parts[note->part];
    const double interrupts = static_cast<double>(Dialect::timer_hertz) / dialect_->timer;
    const float hertz = part.vibrato_hertz.initial > 0 ? part.vibrato_hertz.initial : usual_hertz;
    const int rate = std::clamp(math::round(interrupts / hertz / (computed ? 4 : 16)), 1, int{UINT8_MAX});
    const int delay =
        std::min(math::round(part.vibrato_delay.initial * plan_->tempo.at(note->start) * ticks_per_quarter / 60),
                 int{UINT8_MAX});
    commands_.push_back({Step::setup, linker_->op("vibrato", {delay, rate, computed ? 2 : 9})});
  }

  void run_commands(Tick until) {
    for (; !commands_.empty() && commands_.front().at <= until; commands_.pop_front())
      phrase_.push_back(commands_.front().symbol);
  }

  /// True if the pitch moved.
  bool run_bends(Tick until) {
    const int before = bend_;
    for (; !bends_.empty() && bends_.front().at <= until; bends_.pop_front()) bend_ = bends_.front().value;
    return bend_ != before;
  }

  void set(int State::* setting, const char* name, int value) {
    if (state_.*setting == value) return;
    state_.*setting = value;
    phrase_.push_back(linker_->op(name, {value}));
  }

  void set_legato(bool on) {
    if (legato_ == on) return;
    legato_ = on;
    phrase_.push_back(linker_->op(on ? "legato" : "legato_off"));
  }

  /// The key above the pitch, tuned down, since the tuning is finer that way. Returns the note's index.
  int set_pitch(const PlannedNote& note) {
    const int pitch = std::clamp(note.key * bend_steps + bend_, 0, (key_count - 1) * bend_steps);
    const int key = (pitch + bend_steps - 1) / bend_steps;
    const double flat = 1 - math::ratio_of(static_cast<double>(pitch) / bend_steps - key);
    set(&State::tune, "tune",
        -math::round(flat * (dialect_->rules.pitch_law == PitchLaw::tune_then_shift ? 128 : 256)));
    const int written = std::clamp(key - note.transposition, 0, key_count - 1);
    set(&State::transposition, "transpose", key - written);
    const int octave = written / semitones;
    if (state_.octave != unknown && std::abs(octave - state_.octave) == 1) {
      phrase_.push_back(linker_->op(octave > state_.octave ? "octave_up" : "octave_down"));
      state_.octave = octave;
    }
    set(&State::octave, "octave", octave);
    return written % semitones;
  }

  /// Of the lengths within the tolerance, that which takes the fewest bytes together with the rest after it.
  Tick written_length(const PlannedNote& note, Tick gap) const {
    const Tick wanted = std::min(note.length + release_lead(), gap);
    const Tick slack = std::min(gap, longest_merged) * tolerance_.gate / 256;
    const auto cost = [&](Tick length) {
      return std::pair(linker_->event_size(length) + linker_->event_size(gap - length), std::abs(length - wanted));
    };
    Tick best = wanted;
    for (Tick length = std::max(wanted - slack, std::max(release_lead() + 1, wanted / 2));
         length <= std::min(wanted + slack, gap); ++length) {
      if (cost(length) < cost(best)) best = length;
    }
    return best;
  }

  /// A change in mid-note goes before a tie. The early drivers tune only at a note, so a bend is a slur instead.
  void sound(const PlannedNote& note, Tick end, bool slurs_on) {
    const Tick last_split = end - release_lead() - 1;
    run_bends(now_);
    run_commands(now_);
    set(&State::instrument, "instrument", note.slot);
    set(&State::master, "master", master_of(note.velocity));
    const bool slurs = slurs_on || (!bends_.empty() && bends_.front().at <= last_split);
    if (slurs) set_legato(true);
    int index = set_pitch(note);
    while (now_ < end) {
      run_commands(now_);
      const Tick next =
          std::min(commands_.empty() ? end : commands_.front().at, bends_.empty() ? end : bends_.front().at);
      const Tick until = next <= last_split ? next : end;
      linker_->append_event(phrase_, index, until - now_);
      now_ = until;
      if (now_ == end) break;
      const bool has_bent = run_bends(now_);
      index = has_bent ? set_pitch(note) : tie_index;
    }
    if (!slurs_on) set_legato(false);
  }

  void rest_until(Tick end) {
    while (now_ < end) {
      run_commands(now_);
      const Tick until = commands_.empty() ? end : std::min(end, commands_.front().at);
      linker_->append_event(phrase_, rest_index, until - now_);
      now_ = until;
    }
  }

  Phrase stretch(std::size_t first, std::size_t last, Tick end) {
    for (std::size_t i = first; i < last; ++i) {
      const PlannedNote& note = (*lane_)[i];
      const bool slurs_on = i + 1 < last && (*lane_)[i + 1].slurred;
      const Tick gap = (i + 1 < last ? (*lane_)[i + 1].start : end) - note.start;
      rest_until(note.start);
      sound(note, note.start + (slurs_on ? gap : written_length(note, gap)), slurs_on);
    }
    rest_until(end);
    run_commands(end - 1);
    return std::exchange(phrase_, {});
  }

  Linker* linker_;
  const Dialect* dialect_;
  const Plan* plan_;
  const compiler::Group* group_;
  const Lane* lane_;
  compiler::Tolerance tolerance_;
  std::optional<Tick> loop_start_;
  std::deque<Command> commands_;
  std::deque<Step> bends_;
  bool bends_at_all_ = false;
  int bend_ = 0;
  State state_;
  bool legato_ = false;
  Tick now_ = 0;
  Phrase phrase_;
};

}  // namespace

int master_of(int velocity) {
  return std::max((velocity * velocity + full / 2) / full, static_cast<int>(velocity > 0));
}

void add_track(Linker& linker, const Plan& plan, const compiler::Group& group, const compiler::Tolerance& tolerance,
               bool conducts) {
  TrackWriter(linker, plan, group, tolerance).run(conducts);
}

}  // namespace reprise::akao
