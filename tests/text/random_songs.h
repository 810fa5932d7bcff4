// Valid songs made at random from the instruction tables, without the assembler.
#pragma once

#include "reprise/result.hpp"

namespace reprise::test {

/// Of any dialect of either family. Every byte of it can be reached.
Bytes random_song(std::string_view dialect, std::uint32_t seed);

}  // namespace reprise::test
