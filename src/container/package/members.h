// Finding a package's members as a person would: in any letter case, and in any folder.
#pragma once

#include "base/result.h"

namespace reprise {

using Members = std::vector<const NamedBytes*>;

/// Without its folders, which Windows archivers may divide with backslashes.
std::string base_name(std::string_view path);
/// Its folders, with the last slash.
std::string_view folder_part(std::string_view path);
std::string base_stem(std::string_view path);
/// All of `stem` if it has no underscore.
std::string_view after_last_underscore(std::string_view stem);

/// What macOS adds to an archive: a shadow of each file, and the Finder's settings.
bool is_macos_litter(std::string_view path);

/// Those nearest the root first, and none of macOS's litter.
Members with_extension(std::span<const NamedBytes> members, std::initializer_list<std::string_view> extensions);

/// The one with the stem of `path`, in the same folder if there is a choice. Null if there is none.
const NamedBytes* namesake(const Members& members, std::string_view path);
const NamedBytes* namesake_or_first(const Members& members, std::string_view path);

}  // namespace reprise
