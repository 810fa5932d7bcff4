// A sample set of a song's own, from decoded samples.
#pragma once

#include "akao/sample_set.h"
#include "compile/backend.h"

namespace reprise::akao {

struct BuiltSet {
  SampleSet set;
  std::vector<compiler::Voicing> voicings;  // for each tone
};

/// All samples are brought down in rate until they fit the part of the console's memory that a song's set may use.
Result<BuiltSet> build_set(const Dialect& dialect, std::span<const compiler::Tone> tones, compiler::Reports& reports);

}  // namespace reprise::akao
