#include "akao/text/master_volume.h"

#include "akao/flow.h"
#include "akao/text/first_pass.h"
#include "base/bits.h"

namespace reprise::akao {

text::MasterVolumes master_volumes(const Sequence& sequence) {
  text::MasterVolumes volumes{.instruction = "master"};
  for (const auto& [offset, instruction] : follow_flow(sequence.song()).instructions) {
    if (instruction.op == Op::master || instruction.op == Op::master_slide)
      volumes.settings.push_back({offset, instruction[Role::level]});
  }
  TrackMask settled = 0;
  watch_first_pass(sequence, [&](int track, Tick /*tick*/, const Instruction& instruction) {
    const bool depends = instruction.op == Op::note || instruction.op == Op::master_slide;
    if (track >= max_tracks || has_bit(settled, track) || (!depends && instruction.op != Op::master)) return;
    if (depends) volumes.unset.push_back(sequence.song().header.starts[track]);
    set_bit(settled, track);
  });
  return volumes;
}

}  // namespace reprise::akao
