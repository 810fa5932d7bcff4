#include "akao/channel.h"

namespace reprise::akao {
namespace {

/// In the units that instructions give, and so without what earlier slides left in the low bits.
template <class Word>
void describe_roughly(const Slide<Word>& slide, int unit_bits, Fingerprint& print) {
  const auto rounded = [&](std::int64_t value) { return (value + (1 << (unit_bits - 1))) >> unit_bits; };
  print.add(rounded(slide.value), slide.ticks_left, rounded(slide.value + std::int64_t{slide.step} * slide.ticks_left));
}

}  // namespace

std::uint64_t Channel::flow() const {
  Fingerprint print;
  print.add(position, wait, return_to, loops.top, fixed_length);
  for (const LoopStack::Slot& slot : loops.slots) print.add(slot.start, std::min<int>(slot.passes, slot.horizon));
  return print.value();
}

std::uint64_t Channel::sound() const {
  Fingerprint print;
  print.add(position, wait, base, detune, joined, scale, tone.start, tone.instrument, tone.adsr.bits, pitch_chain,
            volume_chain);
  describe_roughly(volume, volume_shift, print);
  describe_roughly(bend, bend_shift, print);
  for (const ShortSlide* slide : {&master, &pan}) describe_roughly(*slide, byte_shift, print);
  for (const Lfo& lfo : lfos) {
    if (!lfo.on || (lfo.depth.value == 0 && lfo.depth.ticks_left == 0)) continue;
    describe_roughly(lfo.depth, byte_shift, print);
    lfo.rate.describe(print.add(lfo.delay, lfo.wave.value_or(0)));
  }
  if (overlay_voice != no_voice)
    describe_roughly(balance, byte_shift, print.add(overlay_tone.instrument, overlay_tone.adsr.bits));
  return print.add(alternate_voice != no_voice, toggle_timers[noise], toggle_timers[modulation]).value();
}

std::uint64_t Channel::state() const {
  Fingerprint print;
  print.add(flow(), sound(), last_length, legato, full_length, whole, octave, transpose & 0xFF, fine, key, previous_key,
            previous_transpose & 0xFF, portamento, armed_bend, random_depth, drum_gain, locked_adsr, mode, table);
  for (const LongSlide* slide : {&volume, &bend}) slide->describe(print);
  for (const ShortSlide* slide : {&master, &pan, &balance}) slide->describe(print);
  for (const Lfo& lfo : lfos) lfo.depth.describe(print.add(lfo.on, lfo.delay, lfo.rate.value, lfo.wave.value_or(0)));
  if (volume_ramp) volume_ramp->describe(print);
  return print.value();
}

}  // namespace reprise::akao
