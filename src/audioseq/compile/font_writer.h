// The files of a font that brings all of its samples.
#pragma once

#include "audioseq/font.h"

namespace reprise::audioseq {

/// `stem`.zbank, `stem`.bankmeta, and for each sample a `stem`_ADDRESS.zsound, whose address in hexadecimal is the
/// one that the font's sample header holds.
std::vector<NamedBytes> write_zelda_font(const Font& font, const std::string& stem);

/// `stem`.ctl and `stem`.tbl, with this as font 0.
std::vector<NamedBytes> write_sm64_font(const Font& font, const std::string& stem);

}  // namespace reprise::audioseq
