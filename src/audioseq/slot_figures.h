// The measured figures of the games' own slots, joined to the catalog's names.
#pragma once

#include "audioseq/catalog.h"
#include "music/measured_slots.h"

namespace reprise::audioseq {

struct SlotFigures {
  enum class Source : std::uint8_t {
    unmeasured,
    measured,
    namesake,  // a slot of the same name was: Majora's Mask shares many samples with Ocarina of Time
  };

  Source source = Source::unmeasured;
  const MeasuredSlot* slot = nullptr;  // null if unmeasured
  /// The semitones by which it sounds above its key. Nothing if it is unmeasured, unpitched or out of tune.
  std::optional<int> shift;
};

SlotFigures figures_of(Game game, int font, Slot slot);

/// What plays in place of a slot whose samples are not at hand, or stands for it in a General MIDI file.
struct StandIn {
  GmSound sound;
  int key = 0;    // that a drum or effect plays
  int shift = 0;  // from an instrument's key to its pitch
  const MeasuredSlot* figures = nullptr;
};

/// Always has an answer: for an unknown font or slot, that of the same slot in the usual font, or a piano.
StandIn stand_in_of(Game game, int font, Slot slot);

}  // namespace reprise::audioseq
