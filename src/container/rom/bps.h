// BPS, the patch format in which ROM hacks are shared.
#pragma once

#include "base/result.h"

namespace reprise::rom {

/// What has only moved is copied from the source, so the patch holds little but what is new.
Bytes make_bps(ByteView source, ByteView target);

Result<Bytes> apply_bps(ByteView source, ByteView patch);

}  // namespace reprise::rom
