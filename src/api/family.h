// From a song of either family to that family's own code.
#pragma once

#include "akao/sequence.h"
#include "audioseq/sequence.h"

namespace reprise {

/// Calls `visit` with the akao::Sequence or audioseq::Sequence that `sequence` is.
template <class Visit>
decltype(auto) with_family(const Sequence& sequence, const Visit& visit) {
  if (audioseq::find_dialect(sequence.dialect()) != nullptr)
    return visit(static_cast<const audioseq::Sequence&>(sequence));
  return visit(static_cast<const akao::Sequence&>(sequence));
}

}  // namespace reprise
