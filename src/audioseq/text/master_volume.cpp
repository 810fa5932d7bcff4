#include "audioseq/text/master_volume.h"

#include "audioseq/layout.h"
#include "audioseq/text/first_pass.h"

namespace reprise::audioseq {

text::MasterVolumes master_volumes(const Sequence& sequence) {
  const Dialect& dialect = *sequence.song().dialect;
  const LevelRules& rules = dialect.levels;
  const bool wraps_round = rules.law == LevelRules::Law::wrapping || !rules.limits_amplitude;
  text::MasterVolumes volumes{.instruction = "vol",
                              .most = wraps_round ? text::MasterVolumes::full : UINT8_MAX,
                              .squared = rules.squares_volume()};
  for (const Reached& reached : find_layout(dialect, sequence.bytes()).code) {
    const Instruction& instruction = reached.instruction;
    if (instruction.op() == Op::master_volume || instruction.op() == Op::master_change)
      volumes.settings.push_back({instruction.offset, instruction[0]});
  }
  bool settled = false;
  watch_first_pass(sequence, [&](Place /*place*/, Tick /*tick*/, const Instruction& instruction) {
    if (!settled && instruction.opcode->is_note()) volumes.unset = {0};
    settled |= instruction.opcode->is_note() || instruction.op() == Op::master_volume;
  });
  return volumes;
}

}  // namespace reprise::audioseq
