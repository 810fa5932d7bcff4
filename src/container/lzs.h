// The compression of Final Fantasy VII's field and world files.
#pragma once

#include <optional>

#include "reprise/result.hpp"

namespace reprise {

/// Nothing if `bytes` do not start with their own size, which is the format's only mark.
std::optional<Bytes> unpack_lzs(ByteView bytes);

}  // namespace reprise
