// What the API's other files need of the text form.
#pragma once

#include "reprise/reprise.hpp"

namespace reprise {

/// with_text(), but source_of() gives the text only if `keeps_text`.
Result<Song> song_from_text(const Song& original, std::string_view text, bool keeps_text);

}  // namespace reprise
