// Finds a number for a new font, and lets the ROM's table of fonts grow for it.
#pragma once

#include "container/patch_log.h"
#include "container/rom/editor.h"

namespace reprise::rom {

/// Of the list at the head of Super Mario 64's font file, and of its sample file, with all the fonts that its driver
/// can tell apart.
constexpr std::size_t largest_block_list = 0x210;

/// A number that no song uses, with an entry for the caller to fill; in Super Mario 64, one in the sample file too.
Result<int> claim_font_number(RomEditor& editor, PatchLog& log);

}  // namespace reprise::rom
