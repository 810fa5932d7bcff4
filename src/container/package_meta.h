// The text files of a package.
#pragma once

#include "container/package.h"

namespace reprise {

/// These fill in the title, font, kind and groups, and return the samples named, without their bytes.
std::vector<PackageSample> read_meta(ByteView bytes, Package& package);
/// The YAML form, .metadata.
std::vector<PackageSample> read_metadata(ByteView bytes, Package& package);
void read_categories(ByteView bytes, Package& package);

std::string write_meta(const Package& package);
std::string write_categories(const Package& package);

/// Hexadecimal, with or without "0x".
std::optional<int> parse_font_number(std::string_view text);

}  // namespace reprise
