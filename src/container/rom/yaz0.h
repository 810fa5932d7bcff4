// Yaz0, the compression of Zelda's files.
#pragma once

#include "base/result.h"

namespace reprise::rom {

constexpr std::string_view yaz0_signature = "Yaz0";

Result<Bytes> unpack_yaz0(ByteView packed);

/// Packs `data`, which is what `original` unpacks to with some bytes changed. Stretches of `original` that still hold
/// are kept byte for byte, so that a patch need not carry the game's code, unless more must be squeezed to fit `room`.
Bytes repack_yaz0(ByteView original, ByteView data, std::size_t room);

}  // namespace reprise::rom
