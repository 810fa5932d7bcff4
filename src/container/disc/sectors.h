// Disc images as people have them, brought to one form: the 2048 bytes of data in each sector, end to end.
#pragma once

#include "reprise/host.hpp"

namespace reprise::disc {

constexpr std::size_t sector_size = 2048;

/// The data of an .iso, or of a raw .bin, .img or .mdf. Null if `image` is none of them.
std::shared_ptr<const File> open_sectors(const std::shared_ptr<const File>& image);

}  // namespace reprise::disc
