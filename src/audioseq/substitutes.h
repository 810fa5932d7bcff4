// General MIDI sounds in place of samples that are not at hand, played by the real driver.
#pragma once

#include "audioseq/slot_figures.h"
#include "audioseq/survey.h"

namespace reprise::audioseq {

/// Whether all that the song plays of that slot has its own samples.
bool has_samples(const Song& song, FontSlot slot, const SlotUse& use);

StandIn stand_in_for(const Song& song, FontSlot slot);

/// The same song, with the same timing, but with a sound for every slot that it plays.
Song with_substitutes(Song song, const SongSurvey& survey, const SoundSource& source);

}  // namespace reprise::audioseq
