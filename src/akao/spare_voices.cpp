// A track's second voice, where each track keeps its own: an overlay sounds with it, and an alternate in turn with it.
#include "akao/sequencer.h"

namespace reprise::akao {

/// The lowest that no live track holds.
int Sequencer::spare_voice() const {
  auto held = static_cast<spu::VoiceMask>(live_);
  for (const int track : Bits(live_)) {
    for (const int spare : {channels_[track].overlay_voice, channels_[track].alternate_voice}) {
      if (spare != no_voice) set_bit(held, spare);
    }
  }
  const int voice = std::countr_one(held);
  return voice < spu::voice_count ? voice : no_voice;
}

/// Fills `voice`, unless it is held already. False if none is left.
bool Sequencer::claim_spare(int track, int& voice, int offset) {
  if (voice == no_voice) voice = spare_voice();
  if (voice == no_voice) report(track, Fault::no_spare_voice, offset);
  return voice != no_voice;
}

void Sequencer::start_overlay(int track, int first, int second, int offset) {
  Channel& channel = channels_[track];
  if (!claim_spare(track, channel.overlay_voice, offset)) {
    channel.position = offset + 1;  // the driver gives up before it reads the operands (probe ff7/no_free_voice)
    return;
  }
  load_instrument(channel, first);
  const Articulation& overlay = (*bank_)[second];
  channel.overlay_tone = {.instrument = second, .start = overlay.start, .loop = overlay.loop, .adsr = overlay.adsr};
}

/// The release rate reaches the SPU with the next note, and outlasts changes of instrument.
void Sequencer::start_alternate(int track, int release, int offset) {
  Channel& channel = channels_[track];
  channel.tone.adsr.set(spu::Adsr::release_rate, release);
  if (claim_spare(track, channel.alternate_voice, offset)) channel.locked_adsr = spu::Adsr::release_rate.mask();
}

/// The driver remembers whose turn it was, and the next `alternate` goes on from there (probe ff7/mix108).
void Sequencer::stop_alternate(Channel& channel) const {
  channel.alternate_voice = no_voice;
  restore_release(channel);
}

}  // namespace reprise::akao
