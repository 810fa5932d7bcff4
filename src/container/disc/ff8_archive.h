// FF8DISCn.IMG, the one file in which Final Fantasy VIII keeps all others.
#pragma once

#include "container/disc/iso9660.h"

namespace reprise::disc {

bool is_ff8_archive(std::string_view path);

/// The members that hold a song with its samples, in the order they lie in `file`, of which `archive` is a stretch.
std::vector<Extent> ff8_music_members(const File& file, const Extent& archive);

}  // namespace reprise::disc
