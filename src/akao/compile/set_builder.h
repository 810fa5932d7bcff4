// A sample set of a song's own, from decoded samples.
#pragma once

#include "akao/sample_set.h"
#include "compile/backend.h"

namespace reprise::akao {

struct BuiltSet {
  SampleSet set;
  std::vector<compiler::Voicing> voicings;  // for each tone
};

/// An id for a song or a set, derived from its bytes, that none of the games' own has.
int fresh_id(ByteView bytes, std::uint32_t seed = 0);

/// All samples are brought down in rate until they fit the part of the console's memory that a song's set may use.
/// For Final Fantasy VII it is an INSTR2, which takes what the sound effects need from `game_sets` if they have it.
Result<BuiltSet> build_set(const Dialect& dialect, const SampleSets& game_sets, std::span<const compiler::Tone> tones,
                           compiler::Reports& reports);

}  // namespace reprise::akao
