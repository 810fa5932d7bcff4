#include "audioseq/text/first_pass.h"

#include "audioseq/sequencer.h"
#include "base/reader.h"

namespace reprise::audioseq {

void watch_first_pass(const Sequence& sequence, const InstructionWatcher& watcher) {
  struct Relay final : Observer {
    const InstructionWatcher* to = nullptr;
    const Sequencer* from = nullptr;

    void executing(Place place, const Instruction& instruction) override {
      const Bytes& own = from->song().bytes;
      if (fits(own, instruction.offset, instruction.size) &&
          own[instruction.offset] == from->memory()[instruction.offset])
        (*to)(place, from->tick(), instruction);
    }
  } relay;
  Sequencer sequencer(sequence.song(), sequence.game_state());
  relay.to = &watcher;
  relay.from = &sequencer;
  while (sequencer.tick() < sequence.survey().end.tick && sequencer.next_tick(relay)) {
  }
}

}  // namespace reprise::audioseq
