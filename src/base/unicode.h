// Text as people save it, brought to UTF-8 that is safe to show.
#pragma once

#include "reprise/host.hpp"

namespace reprise {

bool is_utf8(std::string_view text);

/// Reads UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; anything else is taken for Windows-1252.
std::string decode_text(ByteView bytes);

/// The same for tags, where the old convention is Shift-JIS.
std::string decode_tag_text(ByteView bytes, const Codecs& codecs);

/// Valid UTF-8 on one line, with nothing that could drive a terminal or reorder the text around it.
std::string printable(std::string_view text);
/// The same, but line feeds stay.
std::string printable_lines(std::string_view text);

/// A name that is one ordinary file on every system: no separators, no reserved Windows name, never empty.
std::string safe_file_name(std::string_view text);

}  // namespace reprise
