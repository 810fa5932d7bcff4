// The randomizers read a package's text in different encodings, which agree only on ASCII.
#pragma once

#include <string_view>

#include "reprise/result.hpp"

namespace reprise {

bool is_ascii(std::string_view text);
/// UTF-16 or UTF-32, going by a byte-order mark or a zero byte in the first character.
bool is_wide_text(ByteView bytes);

/// UTF-8 as one trimmed line of ASCII. Latin letters lose their accents, and what has no near spelling is left out.
std::string to_ascii(std::string_view text);

/// `text` with `replacement` for each of `letters`.
std::string with_replaced(std::string text, std::string_view letters, char replacement);

}  // namespace reprise
