// USF: the parts of a ROM and of a console's memory that an emulator touched while it played the music.
#pragma once

#include "container/contents.h"

namespace reprise::rom {

Result<Contents> read_usf(const Input& input, ByteView bytes);

}  // namespace reprise::rom
