// Telling which game a disc is, and what its songs are called.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace reprise::disc {

/// The game's title, or "". `paths` are the disc's files, and `boot_text` is its SYSTEM.CNF.
std::string_view game_of(std::span<const std::string> paths, std::string_view boot_text);

/// True for a sample set that its game loads at boot and keeps under those of all songs.
bool is_resident_set(std::string_view path);

/// By the id in a song's header; "" if there is none.
std::string_view ff7_title(int id);

}  // namespace reprise::disc
