// A score as a Standard MIDI File.
#pragma once

#include "base/result.h"
#include "midi/lines.h"

namespace reprise::midi {

struct Exported {
  Bytes bytes;
  int ports = 1;
  Warnings warnings;
};

/// Unless the style is General MIDI, programs are those of number_patches().
Exported export_score(const Score& score, Style style = {});

}  // namespace reprise::midi
