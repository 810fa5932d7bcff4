// Encoding samples as VADPCM, with a codebook designed for each.
#pragma once

#include "rsp/vadpcm.h"

namespace reprise::rsp {

struct EncodedSample {
  SampleFormat format;
  Bytes data;
};

/// A loop runs from `loop_start`, which may be any frame, to the end. `predictors` is a power of two up to 16.
EncodedSample encode(std::span<const std::int16_t> pcm, std::optional<std::size_t> loop_start, int predictors);

}  // namespace reprise::rsp
