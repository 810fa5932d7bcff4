// AKAO's instruments, key splits and drum tables as patches that belong to no console.
#pragma once

#include "akao/channel.h"
#include "akao/sequence.h"
#include "music/patch_drafts.h"

namespace reprise::akao {

/// All that decides how a key sounds.
struct Voicing {
  int instrument = 0;
  spu::Address start = 0;
  spu::Address loop = 0;
  spu::Adsr adsr;
  double root = 0;  // the key that plays the sample at the SPU's own rate
  bool operator==(const Voicing&) const = default;
};

/// A mode with its table. In plain mode that is the instrument's number, and all notes count as key 0.
using Drafts = PatchDrafts<std::pair<NoteMode, int>, Voicing>;

std::vector<Patch> patches_of(const Drafts& drafts, const Sequence& sequence, const Bank& bank, bool with_samples);

/// Each instrument of a set that has a sample, as a patch whose slot is its number.
std::vector<Patch> patches_of(const std::shared_ptr<const SampleSet>& set);

}  // namespace reprise::akao
