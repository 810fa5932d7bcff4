#include "audioseq/inspect.h"

#include "audioseq/faults.h"
#include "audioseq/layout.h"
#include "base/limits.h"
#include "music/drift.h"

namespace reprise::audioseq {
namespace {

/// Most songs restart their layers in every pass, which keeps them in step. This finds those that run free instead.
class FreeLayerFinder final : public Observer {
 public:
  explicit FreeLayerFinder(const Sequence& sequence)
      : survey_(&sequence.survey()), sequencer_(sequence.song(), sequence.game_state()) {}

  std::vector<std::pair<int, Cycle>> run() && {
    while (sequencer_.tick() < survey_->end_tick(2) && sequencer_.steps() < limits::steps_per_song &&
           sequencer_.next_tick(*this)) {
    }
    std::vector<std::pair<int, Cycle>> cycles;
    bool has_restarts = false;
    for (int channel = 0; channel < channel_count; ++channel) {
      for (int number = 0; number < layers_per_channel; ++number) {
        const Lap& lap = laps_[channel][number];
        const bool restarts = lap.started >= survey_->end.tick;
        has_restarts |= restarts && !lap.cycle.silent;
        if (!restarts && sequencer_.layer({channel, number}).script.running) cycles.emplace_back(channel, lap.cycle);
      }
    }
    const Tick start = survey_->loop_start->tick;
    if (has_restarts) cycles.emplace_back(-1, Cycle{start, survey_->end.tick - start, false});
    return cycles;
  }

 private:
  struct Lap {
    Tick started = 0;
    std::map<int, Tick> jumps;  // when each last ran
    Cycle cycle;
  };

  void executing(Place place, const Instruction& instruction) override {
    const Tick now = sequencer_.tick();
    if (instruction.op() == Op::start_layer || instruction.op() == Op::start_table_layer)
      laps_[place.channel][instruction.n < layers_per_channel ? instruction.n : 0] = {now};
    if (place.level() != Level::layer) return;
    Lap& lap = laps_[place.channel][place.layer];
    lap.cycle.silent &= !instruction.opcode->is_note();
    if (instruction.op() != Op::jump || sequencer_.layer(place).script.depth > 0 || lap.cycle.period != 0) return;
    if (const Tick before = lap.jumps.try_emplace(instruction.offset, now).first->second; before != now)
      lap.cycle = {2 * before - now, now - before, lap.cycle.silent};
  }

  const Survey* survey_;
  Sequencer sequencer_;
  std::array<std::array<Lap, layers_per_channel>, channel_count> laps_;
};

/// Instructions that the dialect lacks or ignores, whether or not they have run. Each is named once.
std::vector<Finding> find_foreign_instructions(const Sequence& sequence) {
  const Song& song = sequence.song();
  const std::vector<Finding>& known = sequence.survey().findings;
  std::vector<Finding> findings;
  std::set<std::pair<Level, int>> seen;
  for (const Reached& reached : find_layout(*song.dialect, song.bytes).code) {
    const Instruction& instruction = reached.instruction;
    const std::uint8_t code = song.bytes[instruction.offset];
    if (!seen.emplace(reached.level, code).second) continue;
    const auto is_this = [&](const Finding& finding) { return finding.offset == instruction.offset; };
    const Opcode* lacking = Grammar{song.dialect, reached.level}.lacking(code);
    if (lacking != nullptr && std::ranges::none_of(known, is_this)) {
      findings.push_back({.severity = Severity::error,
                          .code = "missing-instruction",
                          .message = describe_lacking(*song.dialect, *lacking),
                          .offset = instruction.offset});
    } else if (std::optional<std::string> idle = describe_idle(*song.dialect, *instruction.opcode)) {
      findings.push_back({.code = "ignored-instruction", .message = *std::move(idle), .offset = instruction.offset});
    }
  }
  return findings;
}

}  // namespace

std::vector<Finding> inspect(const Sequence& sequence) {
  std::vector<Finding> findings = sequence.further_findings();
  std::ranges::move(find_foreign_instructions(sequence), std::back_inserter(findings));
  if (sequence.survey().loop_start)
    std::ranges::move(find_drift(FreeLayerFinder(sequence).run()), std::back_inserter(findings));
  return findings;
}

}  // namespace reprise::audioseq
