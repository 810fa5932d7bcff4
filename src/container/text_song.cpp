#include "container/text_song.h"

namespace reprise {

std::optional<Result<Contents>> read_text_song(const Input& /*input*/, ByteView /*bytes*/) { return std::nullopt; }

}  // namespace reprise
