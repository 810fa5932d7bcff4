#include "akao/text/first_pass.h"

#include "akao/sequencer.h"

namespace reprise::akao {

void watch_first_pass(const Sequence& sequence, const InstructionWatcher& watcher) {
  struct Relay final : Observer {
    const InstructionWatcher* to = nullptr;
    const Sequencer* from = nullptr;
    void executing(int track, const Instruction& instruction) override { (*to)(track, from->tick(), instruction); }
  } relay;
  const Bank bank = tuning_bank();
  Sequencer sequencer(sequence.song(), bank, sequence.condition(), &relay);
  relay.to = &watcher;
  relay.from = &sequencer;
  while (sequencer.live() != 0 && sequencer.tempo() != 0 && sequencer.tick() < sequence.survey().end.tick)
    sequencer.advance();
}

}  // namespace reprise::akao
