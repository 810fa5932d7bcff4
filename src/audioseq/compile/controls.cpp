#include "audioseq/compile/controls.h"

#include <cmath>
#include <set>
#include <utility>

#include "audioseq/compile/layers.h"
#include "base/portable_math.h"
#include "compile/merging.h"

namespace reprise::audioseq {
namespace {

using compiler::Control;
using compiler::Group;
using compiler::Plan;
using compiler::PlannedPart;
using compiler::Step;

constexpr int full = 127;
constexpr int default_vibrato_rate = 64;
constexpr int all_channel_pan = 128;

int byte_of(double value) { return std::clamp(math::round(value), 0, UINT8_MAX); }

int volume_byte(const Dialect& dialect, float gain) {
  return byte_of(full * (dialect.levels.squares_volume() ? std::sqrt(gain) : gain));
}

/// `commands` come in the order that they must have within a tick.
Looped<Symbol> with_waits(Linker& linker, Level level, Phrase opening, std::vector<Command> commands,
                          std::optional<Tick> loop_start, Tick end) {
  std::ranges::stable_sort(commands, {}, &Command::at);
  Looped<Symbol> script{std::move(opening)};
  Phrase* phrase = &script.intro;
  Tick now = 0;
  const auto wait_until = [&](Tick tick) {
    if (loop_start && tick >= *loop_start && phrase == &script.intro) {
      linker.append_wait(*phrase, level, *loop_start - std::exchange(now, *loop_start));
      phrase = &script.loop;
    }
    if (tick > now) linker.append_wait(*phrase, level, tick - std::exchange(now, tick));
  };
  for (const Command& command : commands) {
    wait_until(command.at);
    phrase->push_back(command.symbol);
  }
  wait_until(end);
  return script;
}

/// The driver knows only whole beats a minute. Taking turns between the two nearest, a bar or more at a time, keeps a
/// song from another game in step with its original.
Curve keeping_time(const Curve& tempo, Tick end) {
  constexpr Tick bar = 4 * ticks_per_quarter;
  constexpr double noticed = 0.015;  // seconds
  const auto seconds = [](Tick ticks, double bpm) { return 60.0 * ticks / ticks_per_quarter / bpm; };
  Curve whole{tempo.initial};
  double lateness = 0;
  float bpm = 0;
  auto next = tempo.points.begin();
  for (Tick at = 0, until = 0; at < end; at = until) {
    while (next != tempo.points.end() && next->at <= at) ++next;
    until = std::min((at / bar + 1) * bar, next == tempo.points.end() ? end : next->at);
    const float wanted = tempo.at(at);
    const auto lateness_with = [&](float chosen) {
      return lateness + seconds(until - at, chosen) - seconds(until - at, wanted);
    };
    if (std::abs(bpm - wanted) >= 1) bpm = std::round(wanted);
    if (std::abs(lateness_with(bpm)) > noticed) {
      bpm = std::min(std::floor(wanted), std::ceil(wanted),
                     [&](float a, float b) { return std::abs(lateness_with(a)) < std::abs(lateness_with(b)); });
    }
    lateness = lateness_with(bpm);
    whole.set(at, bpm);
  }
  return whole;
}

/// What seq64 makes of a controller, or of three that are one command's operands.
struct Seq64Controller {
  Op op;
  std::array<int, 3> numbers;
  int count = 1;
};

constexpr auto seq64_controllers = std::to_array<Seq64Controller>({
    {Op::volume, {7}},
    {Op::pan_weight, {8}},
    {Op::priorities, {9}},
    {Op::expression, {11}},
    {Op::sustain, {70}},
    {Op::gain, {71}},
    {Op::release, {72}},
    {Op::vibrato_delay, {75}},
    {Op::vibrato_rate, {76}},
    {Op::vibrato_depth, {77}},
    {Op::vibrato_rate_ramp, {78, 79, 80}, 3},
    {Op::vibrato_depth_ramp, {81, 82, 83}, 3},
    {Op::reverb_bus, {90}},
    {Op::comb, {93, 94}, 2},
});

class ChannelWriter {
 public:
  ChannelWriter(Linker& linker, const Plan& plan, const Group& group, int tolerance)
      : linker_(&linker), plan_(&plan), group_(&group), tolerance_(tolerance) {
    for (const compiler::Lane& lane : group.lanes) {
      for (const compiler::PlannedNote& note : lane) parts_.insert(note.part);
    }
  }

  Looped<Symbol> run(Phrase opening, std::vector<Command> layer_commands) {
    commands_ = std::move(layer_commands);
    if (plan_->is_seq64) pass_on({Op::font, {0}});
    add_instruments();
    add_levels();
    add_bend();
    if (plan_->is_seq64) {
      for (const Seq64Controller& controller : seq64_controllers) pass_on(controller);
    } else {
      add_vibrato();
    }
    const Tick last = std::ranges::max(commands_, {}, &Command::at).at;
    if (plan_->loop_start && last >= *plan_->loop_start)
      return with_waits(*linker_, Level::channel, std::move(opening), commands_, plan_->loop_start, plan_->end);
    // A channel that ended would take its layers with it.
    Looped<Symbol> script = with_waits(*linker_, Level::channel, std::move(opening), commands_, std::nullopt, last);
    script.intro.push_back(linker_->op(Level::channel, Op::halt));
    return script;
  }

 private:
  void add(Op op, Curve PlannedPart::* curve, std::function<int(float)> value_of, int initial, int tolerance) {
    const Control control{[=](const PlannedPart& part) -> const Curve& { return part.*curve; }, std::move(value_of),
                          initial, tolerance};
    for (const Step step : follow(*plan_, *group_, control, plan_->loop_start))
      commands_.push_back({step.at, linker_->op(Level::channel, op, {step.value})});
  }

  /// Where layers choose their own, the channel only tells the drums from the rest.
  void add_instruments() {
    const bool by_layer = chooses_by_layer(*group_);
    std::map<Tick, int> slots;
    for (const compiler::Lane& lane : group_->lanes) {
      for (const compiler::PlannedNote& note : lane) slots.emplace(note.start, note.slot);
    }
    std::vector<Step> steps;
    const auto differs = [&](int a, int b) {
      return by_layer ? (a == drums_instrument) != (b == drums_instrument) : a != b;
    };
    const auto first_looped = slots.lower_bound(plan_->loop_start.value_or(INT32_MAX));
    for (auto slot = slots.begin(); slot != slots.end(); ++slot) {
      if (steps.empty() || differs(steps.back().value, slot->second) ||
          (slot == first_looped && differs(slots.rbegin()->second, slot->second)))
        steps.push_back({slot->first, slot->second});
    }
    if (steps.size() == 1 && !changes_font_) steps[0].at = Step::setup;
    for (const Step step : steps)
      commands_.push_back({step.at, linker_->op(Level::channel, Op::instrument, {step.value})});
    instrument_changes_ = std::move(steps);
  }

  void add_levels() {
    const auto level = [this](float gain) { return volume_byte(linker_->dialect(), gain); };
    if (!plan_->is_seq64) add(Op::volume, &PlannedPart::volume, level, full, tolerance_);
    add(Op::pan, &PlannedPart::pan, pan_byte, pan_byte(0), tolerance_);
    add(
        Op::pan_weight, &PlannedPart::pans_by_note, [](float own) { return own != 0 ? 0 : all_channel_pan; },
        all_channel_pan, 0);
    add(Op::reverb, &PlannedPart::send, [](float send) { return std::min(byte_of(full * send), full); }, 0, tolerance_);
  }

  void add_bend() {
    constexpr float fine_range = 2;
    constexpr float range = 12;
    constexpr int in_tune_row = 128;
    bool is_fine = linker_->vocabulary(Level::channel).has(Op::bend_fine);
    for (const int part : parts_)
      is_fine &= std::ranges::all_of(plan_->parts[part].bend.points,
                                     [](Curve::Point point) { return std::abs(point.value) <= fine_range; });
    const float reach = is_fine ? fine_range : range;
    // In two drivers `bend 0` is a step flat, though a channel that never bends is in tune (probe `bend`).
    const int in_tune = is_fine ? 0 : in_tune_row - linker_->dialect().pitch.bend_centre;
    const auto operand = [=](float semitones) {
      return std::clamp(in_tune + math::round(full * semitones / reach), -full, full);
    };
    add(is_fine ? Op::bend_fine : Op::bend, &PlannedPart::bend, operand, in_tune, tolerance_);
  }

  void add_vibrato() {
    if (!linker_->vocabulary(Level::channel).has(Op::vibrato_depth)) return;
    const Timing& timing = linker_->dialect().home_timing;
    const double updates = timing.fields_per_second() * timing.updates_per_field;
    add(
        Op::vibrato_rate, &PlannedPart::vibrato_hertz,
        [=](float hertz) { return hertz == 0 ? default_vibrato_rate : byte_of(hertz * 65536 / 32 / updates); },
        default_vibrato_rate, 0);
    add(
        Op::vibrato_delay, &PlannedPart::vibrato_delay, [=](float seconds) { return byte_of(seconds * updates / 16); },
        0, 0);
    add(
        Op::vibrato_depth, &PlannedPart::vibrato_depth,
        [](float semitones) { return byte_of((math::ratio_of(semitones) - 1) * 4096 / 8); }, 0, tolerance_);
  }

  /// The operands packed into one number, a byte each; -1 until one of them is sent.
  static Curve packed(const PlannedPart& part, const Seq64Controller& controller) {
    std::map<Tick, std::map<int, int>> changes;
    for (int i = 0; i < controller.count; ++i) {
      const auto found = part.controllers.find(controller.numbers[i]);
      if (found == part.controllers.end()) continue;
      for (const auto [at, value] : found->second.points) changes[at][i] = static_cast<int>(value);
    }
    Curve curve{-1};
    int operands = 0;
    for (const auto& [at, values] : changes) {
      for (const auto& [place, value] : values) operands = (operands & ~(0xFF << 8 * place)) | value << 8 * place;
      curve.set(at, static_cast<float>(operands));
    }
    return curve;
  }

  void pass_on(const Seq64Controller& controller) {
    const Op op = controller.op;
    if (!linker_->vocabulary(Level::channel).has(op)) return;
    std::map<const PlannedPart*, Curve> curves;
    for (const int part : parts_) curves[&plan_->parts[part]] = packed(plan_->parts[part], controller);
    const Control control{[&](const PlannedPart& part) -> const Curve& { return curves.at(&part); }, math::round, -1,
                          op == Op::volume || op == Op::expression ? tolerance_ : 0};
    for (const auto [at, value] : follow(*plan_, *group_, control, plan_->loop_start)) {
      if (value < 0) continue;
      const int second = (value >> 8) & 0xFF;
      const Symbol symbol =
          linker_->op(Level::channel, op, {value & 0xFF, op == Op::comb ? second << 8 : second, value >> 16});
      // Choosing an instrument undoes a release rate, which must therefore come after it.
      commands_.push_back({op == Op::release ? std::max(at, instrument_changes_[0].at) : at, symbol});
      changes_font_ |= op == Op::font && at != Step::setup;
    }
  }

  Linker* linker_;
  const Plan* plan_;
  const Group* group_;
  int tolerance_;
  std::set<int> parts_;
  std::vector<Command> commands_;
  std::vector<Step> instrument_changes_;
  bool changes_font_ = false;
};

}  // namespace

float master_gain(const Dialect& dialect, const Plan& plan) {
  // seq64's default, and about as much where volume is not squared.
  const int usual = plan.is_mixed ? full : dialect.levels.squares_volume() || plan.is_seq64 ? 0x58 : 0x40;
  const float share = static_cast<float>(usual) / full;
  return plan.gain * (dialect.levels.squares_volume() ? share * share : share);
}

Looped<Symbol> channel_script(Linker& linker, const Plan& plan, const Group& group, Phrase opening,
                              std::vector<Command> layer_commands, int tolerance) {
  return ChannelWriter(linker, plan, group, tolerance).run(std::move(opening), std::move(layer_commands));
}

Looped<Symbol> sequence_script(Linker& linker, const Plan& plan, Phrase opening) {
  const Dialect& dialect = linker.dialect();
  const float gain = master_gain(dialect, plan);
  const auto master_byte = [&](float own) {
    const float scaled = own * (dialect.levels.squares_volume() ? std::sqrt(plan.gain) : plan.gain);
    return own < 0 ? volume_byte(dialect, std::min(gain, 1.0F)) : byte_of(scaled);
  };
  std::vector<Command> commands;
  const auto add = [&](Op op, const Curve& curve, const std::function<int(float)>& value_of) {
    for (const Step step : follow_song(plan, curve, value_of, plan.loop_start, plan.end))
      commands.push_back({step.at, linker.op(Level::sequence, op, {step.value})});
  };
  add(Op::master_volume, plan.master_volume, master_byte);
  add(Op::tempo, plan.is_mixed ? keeping_time(plan.tempo, plan.end) : plan.tempo, byte_of);
  Looped<Symbol> script = with_waits(linker, Level::sequence, std::move(opening), commands, plan.loop_start, plan.end);
  if (!plan.loop_start) script.intro.push_back(linker.op(Level::sequence, Op::end));
  return script;
}

}  // namespace reprise::audioseq
