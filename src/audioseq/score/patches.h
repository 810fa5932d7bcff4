// A font's instruments and drums as patches that belong to no console.
#pragma once

#include "audioseq/sequence.h"
#include "audioseq/state.h"
#include "music/patch_drafts.h"

namespace reprise::audioseq {

/// An articulation as it stood when a note began. Scripts may rewrite the original.
struct Contour {
  EnvelopePoints points;
  int release = 0;
  int sustain = 0;
  bool operator==(const Contour&) const = default;
};

/// All that decides how a key sounds.
struct Voicing {
  int slot = 0;
  int sample = -1;  // in the font; for a wave, its block
  double root = middle_c;
  int contour = 0;
  bool operator==(const Voicing&) const = default;
};

class PatchCollector {
 public:
  /// The index of the patch that plays the note at `key`.
  int add(const Song& song, const Note& note, int key, Contour contour);
  std::vector<Patch> patches(const Sequence& sequence, bool with_samples) const;

 private:
  struct Group {
    FontSlot slot;  // a kit's number is 0
    int contour;    // a kit's keys have their own
    bool operator==(const Group&) const = default;
  };

  PatchDrafts<Group, Voicing> drafts_;
  std::vector<Contour> contours_;
};

/// The whole font, as far as its samples are known: its instruments, then a kit of its drums and one of its effects.
std::vector<Patch> patches_of(const Font& font, const Dialect& dialect);

}  // namespace reprise::audioseq
