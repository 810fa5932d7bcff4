// Where a song of Majora's Mask may play. Its categories also say whether it is a fanfare.
#pragma once

#include "container/package.h"

namespace reprise {

/// A number in hexadecimal or a name, as categories.txt spells it: "Towns" and "0x01" are "1".
std::optional<std::string> category_spelling(std::string_view word);

/// 8, 9 or 10 in just that spelling. OoTR and OoTMM know a fanfare by these alone.
bool is_fanfare_group(std::string_view category);

/// True if one of them is a group of fanfares, or if all are fanfares' slots.
bool categories_mean_fanfare(std::span<const std::string> categories);

/// Fills in the groups and the kind, from a list with any of the separators that people use.
void read_categories(std::string_view text, Package& package);

/// Takes out the categories of the other kind than the package's, and returns them.
std::vector<std::string> remove_contradicting_categories(Package& package);

/// Those that a package needs beside its own, so that every randomizer plays it as its kind.
std::vector<std::string> missing_categories(const Package& package);

}  // namespace reprise
