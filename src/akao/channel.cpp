#include "akao/channel.h"

namespace reprise::akao {

std::uint64_t Channel::sound() const {
  Fingerprint print;
  print.add(position, wait, base, detune, joined, scale, tone.start, tone.instrument, tone.adsr.bits, pitch_chain,
            volume_chain);
  for (const Slide* slide : {&volume, &master, &pan, &bend}) slide->describe(print);
  for (const Lfo& lfo : lfos) {
    if (lfo.on) lfo.describe(print);
  }
  if (overlay_voice != no_voice) balance.describe(print.add(overlay_tone.instrument, overlay_tone.adsr.bits));
  return print.add(alternate_voice != no_voice, toggle_timers[noise], toggle_timers[modulation]).value();
}

std::uint64_t Channel::state() const {
  Fingerprint print;
  print.add(sound(), return_to, loops.top, last_length, fixed_length, legato, full_length, whole, octave,
            transpose & 0xFF, fine, key, previous_key, previous_transpose & 0xFF, portamento, armed_bend, random_depth,
            drum_gain, locked_adsr, mode, table);
  for (const LoopStack::Slot& slot : loops.slots) print.add(slot.start, std::min<int>(slot.passes, slot.horizon));
  for (const Lfo& lfo : lfos) lfo.describe(print);
  balance.describe(print);
  if (volume_ramp) volume_ramp->describe(print);
  return print.value();
}

}  // namespace reprise::akao
