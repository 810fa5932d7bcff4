// Making a Zelda rip's fonts readable.
//
// The driver read the font table's counts, and loaded the fonts that it keeps for good, before the rip was made. So the
// counts are only in the driver's own list, and those fonts are only in memory, with their offsets turned to pointers.
#pragma once

#include "container/rom/usf_tables.h"

namespace reprise::rom {

/// Fills in the font table's counts. Fonts that are only in memory are appended to `rom`, as a cartridge has them.
void recover_fonts(SavedTables& tables, const Memory& memory, Bytes& rom);

}  // namespace reprise::rom
