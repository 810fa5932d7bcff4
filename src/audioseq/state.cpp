#include "audioseq/state.h"

#include "base/reader.h"

namespace reprise::audioseq {

EnvelopePoint EnvelopeSource::point(int index, ByteView sequence) const {
  constexpr EnvelopePoint held{EnvelopePoint::hold, 0};
  if (index < 0) return held;
  if (offset < 0) return index < std::ssize(points) ? points[index] : held;
  BigReader reader(sequence, offset + index * EnvelopePoint::size);
  const EnvelopePoint point{reader.s16(), reader.s16()};
  return reader.ok() ? point : held;
}

}  // namespace reprise::audioseq
