// The .meta of an .ootrs: a line each for the title, the font, the kind and the groups, then one for each sample.
#pragma once

#include "container/package.h"

namespace reprise {

/// Fills in the title, font, kind and groups, and returns the samples named, without their bytes.
std::vector<PackageSample> read_meta(ByteView bytes, Package& package);
std::string write_meta(const Package& package);

/// "ZSOUND:file:marker" or "ZSOUND:kind:index:region:file".
std::optional<PackageSample> parse_sample_line(std::string_view line);

// The fields, which the other forms of a package share.

/// The pieces between any of `separators`, trimmed, and none of them empty.
std::vector<std::string> words_of(std::string_view text, std::string_view separators);
/// In `base`, or in hexadecimal after "0x". Spaces may surround it.
std::optional<std::uint32_t> parse_unsigned(std::string_view text, int base);
/// Hexadecimal, with or without "0x".
std::optional<int> parse_font_number(std::string_view text);
/// `kind` is INST, DRUM or SFX, and `index` is decimal.
std::optional<audioseq::Slot> parse_slot(std::string_view kind, std::string_view index);
/// LOW or HIGH; anything else is the middle.
SampleRegion parse_region(std::string_view name);

}  // namespace reprise
