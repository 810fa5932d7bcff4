#include "compile/planning.h"

#include <cmath>
#include <utility>

#include "base/portable_math.h"

namespace reprise::compiler {
namespace {

int nearest_multiple(int value, int step) { return (value + step / 2) / step * step; }

double median(std::vector<double> values) {
  if (values.empty()) return 0;
  std::ranges::sort(values);
  return values[values.size() / 2];
}

class Planner {
 public:
  Planner(const Piece& piece, const Casting& casting, const Traits& traits, Tick grid, Reports& reports)
      : piece_(&piece), score_(&piece.score), casting_(&casting), traits_(traits), grid_(grid), reports_(&reports) {}

  Plan run() {
    choose_time_scale();
    plan_.is_mixed = piece_->is_from_game;
    plan_.is_seq64 = piece_->is_seq64;
    plan_.is_direct = piece_->is_direct;
    plan_.gain = piece_->gain;
    plan_.end = std::max(tick_of(score_->end), 1);
    if (score_->loop_start) plan_.loop_start = std::min(tick_of(*score_->loop_start), plan_.end - 1);
    plan_.tempo.initial = 120.0F / static_cast<float>(scale_);
    for (const TempoChange& change : score_->tempos)
      plan_.tempo.set(tick_of(change.at),
                      std::clamp(static_cast<float>(change.bpm / scale_), 1.0F, static_cast<float>(traits_.top_bpm)));
    plan_.master_volume = in_ticks(piece_->master_volume);
    for (std::size_t i = 0; i < score_->parts.size(); ++i) add_part(score_->parts[i], static_cast<int>(i));
    for (const std::string& loss : score_->losses)
      reports_->add(Reports::loss, "not-carried", "not carried over: " + loss);
    return std::move(plan_);
  }

 private:
  Tick tick_of(Pulse time) const { return (time + pulses_per_tick * scale_ / 2) / (pulses_per_tick * scale_); }

  /// To straight or triplet time, whichever is nearer.
  Tick on_grid(Tick tick) const {
    if (grid_ == 1) return tick;
    const Tick straight = nearest_multiple(tick, grid_);
    const Tick triplet = nearest_multiple(tick, grid_ * 8 / 3);
    return std::abs(triplet - tick) < std::abs(straight - tick) ? triplet : straight;
  }

  Curve in_ticks(const Curve& curve) const {
    Curve scaled{curve.initial};
    for (const auto [at, value] : curve.points) scaled.set(tick_of(at), value);
    return scaled;
  }

  /// A tempo beyond the driver's is played at a fraction of it, with notes a fraction as long. Sequencers hurry
  /// through a silent setup bar, which is not worth that.
  void choose_time_scale() {
    constexpr int coarsest = 8;
    Pulse first_note = score_->end;
    for (const Part& part : score_->parts)
      first_note = std::min(first_note, part.notes.empty() ? first_note : part.notes[0].start);
    TempoChange fastest{0, 0};
    for (auto change = score_->tempos.begin(); change != score_->tempos.end() && change->at < score_->end; ++change) {
      const bool is_heard = change + 1 == score_->tempos.end() || (change + 1)->at > first_note;
      if (is_heard && change->bpm > fastest.bpm) fastest = *change;
    }
    while (scale_ < coarsest && math::round(fastest.bpm / scale_) > traits_.top_bpm) ++scale_;
    if (scale_ == 1) return;
    const bool is_reached = math::round(fastest.bpm / scale_) <= traits_.top_bpm;
    reports_->add(is_reached ? Reports::repair : Reports::loss, "tempo-rescaled",
                  fmt::format("tempo {:.0f} is above the driver's {}, so a beat has {:.3g} ticks in place of 48{}",
                              fastest.bpm, traits_.top_bpm, 48.0 / scale_, is_reached ? "" : ", and is still too slow"),
                  "", fastest.at / pulses_per_tick);
    reports_->set_time_scale(scale_);
  }

  std::optional<PlannedNote> plan_note(const Note& note, const std::string& part) {
    const Voicing& voicing = casting_->voicings.at({note.patch, note.key});
    const Tick start = tick_of(note.start);
    const auto lose = [&](const char* code, const char* message) {
      reports_->add(Reports::loss, code, message, part, start);
    };
    if (note.start >= score_->end) {
      lose("after-the-loop", "a note after the loop's end is never reached");
      return std::nullopt;
    }
    if (voicing.slot == Target::none) {
      lose("no-instrument", "a note has no instrument to play it; map one, or choose another font");
      return std::nullopt;
    }
    if (voicing.moved) lose("moved-octave", "a note is out of its instrument's reach, and moves by octaves");
    const double velocity = full_velocity * std::sqrt(note.gain * voicing.gain);
    const bool rings = !piece_->is_from_game && score_->patches[note.patch].instrument.is_kit;
    // A length is rounded by itself, so that equal notes stay equal wherever they start.
    Tick length = piece_->is_from_game ? tick_of(note.end()) - start : tick_of(note.length);
    if (rings && is_cymbal({true, note.key})) length = std::max(length, 2 * ticks_per_quarter / scale_);
    return PlannedNote{.start = std::min(on_grid(start), plan_.end - 1),
                       .length = std::max({on_grid(length), std::min(length, grid_), 1}),
                       .key = voicing.key,
                       .velocity = std::clamp(math::round(velocity), note.gain > 0 ? 1 : 0, full_velocity),
                       .slot = voicing.slot,
                       .slurred = note.slurred,
                       .rings = rings};
  }

  /// Rounding must not make a note overlap the one that follows it, nor open a gap in a slur.
  void close_up(std::vector<PlannedNote>& notes, const std::vector<const Note*>& sources) const {
    std::map<std::pair<int, int>, std::size_t> ringing;
    for (std::size_t i = 0; i < notes.size(); ++i) {
      PlannedNote& note = notes[i];
      const auto next =
          std::lower_bound(sources.begin() + static_cast<std::ptrdiff_t>(i) + 1, sources.end(), sources[i]->end(),
                           [](const Note* other, Pulse end) { return other->start < end; });
      if (const std::size_t after = next - sources.begin(); after < notes.size() && !note.rings) {
        const Tick room = notes[after].start - note.start;
        if (room > 0 && (room < note.length || notes[after].slurred)) note.length = room;
      }
      if (!note.rings) continue;
      const auto [last, is_new] = ringing.try_emplace({note.slot, note.key}, i);
      PlannedNote& before = notes[std::exchange(last->second, i)];
      if (!is_new && before.start < note.start) before.length = std::min(before.length, note.start - before.start);
    }
  }

  /// Turns a vibrato that was recorded wave by wave back into a depth, a rate and a delay.
  void fit_vibrato(const Part& part, PlannedPart& planned) const {
    const Timeline timeline(score_->tempos);
    std::vector<double> rates;
    std::vector<double> delays;
    for (const Note& note : part.notes) {
      auto point = std::ranges::lower_bound(part.vibrato.points, note.start, {}, &Curve::Point::at);
      std::vector<Pulse> turns;
      float low = 0;
      float high = 0;
      for (int side = 0; point != part.vibrato.points.end() && point->at < note.end(); ++point) {
        low = std::min(low, point->value);
        high = std::max(high, point->value);
        const int sign = point->value > 0 ? 1 : point->value < 0 ? -1 : side;
        if (std::exchange(side, sign) != sign) turns.push_back(point->at);
      }
      const double seconds = timeline.seconds_at(note.end()) - timeline.seconds_at(note.start);
      if (turns.size() >= 3) {
        const double span = timeline.seconds_at(turns.back()) - timeline.seconds_at(turns.front());
        rates.push_back(static_cast<double>(turns.size() - 1) / 2 / span);
        delays.push_back(timeline.seconds_at(turns.front()) - timeline.seconds_at(note.start));
        planned.vibrato_depth.set(tick_of(note.start), (high - low) / 2);
      } else if (turns.empty() && seconds > (delays.empty() ? 0 : delays.back()) + 0.1) {
        planned.vibrato_depth.set(tick_of(note.start), 0);
      }
    }
    planned.vibrato_hertz.initial = static_cast<float>(median(rates));
    planned.vibrato_delay.initial = static_cast<float>(median(delays));
  }

  void add_part(const Part& part, int strand) {
    PlannedPart planned{.name = part.name,
                        .track = part.track,
                        .bend = in_ticks(part.bend),
                        .volume = in_ticks(part.volume),
                        .pan = in_ticks(part.pan),
                        .send = in_ticks(part.send),
                        .vibrato_depth = in_ticks(part.vibrato_depth)};
    if (!part.vibrato.points.empty() && part.vibrato_depth.points.empty()) fit_vibrato(part, planned);
    if (!part.tremolo.points.empty() || !part.auto_pan.points.empty())
      reports_->add(Reports::loss, "not-carried", "not carried over: tremolo and automatic panning", part.name);
    if (const auto found = piece_->controllers.find(part.track); found != piece_->controllers.end()) {
      for (const auto& [number, curve] : found->second) planned.controllers[number] = in_ticks(curve);
    }
    std::vector<PlannedNote> notes;
    std::vector<const Note*> sources;
    for (const Note& note : part.notes) {
      if (const std::optional<PlannedNote> made = plan_note(note, part.name)) {
        notes.push_back(*made);
        notes.back().strand = strand;
        sources.push_back(&note);
      }
    }
    close_up(notes, sources);
    // A channel of the Nintendo 64 plays drums or instruments, not both at once.
    for (const bool drums : {false, true}) {
      planned.notes.clear();
      std::ranges::copy_if(notes, std::back_inserter(planned.notes),
                           [&](const PlannedNote& note) { return (note.slot == traits_.drums_slot) == drums; });
      if (!planned.notes.empty()) plan_.parts.push_back(planned);
    }
  }

  const Piece* piece_;
  const Score* score_;
  const Casting* casting_;
  Traits traits_;
  Tick grid_;
  Reports* reports_;
  int scale_ = 1;
  Plan plan_;
};

}  // namespace

Plan make_plan(const Piece& piece, const Casting& casting, const Traits& traits, Tick grid, Reports& reports) {
  return Planner(piece, casting, traits, grid, reports).run();
}

}  // namespace reprise::compiler
