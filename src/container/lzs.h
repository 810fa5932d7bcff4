// The compression of Final Fantasy VII's field and world files.
#pragma once

#include <optional>

#include "reprise/result.hpp"

namespace reprise {

/// True if a file of `size` bytes that starts with `head` starts with its own size, which is the format's only mark.
bool is_lzs(ByteView head, std::uint64_t size);

std::optional<Bytes> unpack_lzs(ByteView bytes);

}  // namespace reprise
