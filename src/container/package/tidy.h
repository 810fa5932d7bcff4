// Brings a package into the form that all three randomizers take. What it plays stays the same.
#pragma once

#include "container/package.h"

namespace reprise {

/// The groups that `words` name, each word a group or a list with commas. Majora's Mask's become hex numbers.
Result<std::vector<std::string>> parse_groups(audioseq::Game game, std::span<const std::string> words);

/// Sets the kind, the groups or both. Majora's Mask's categories give the kind where it is not set, and give way to it
/// where it is. Returns what had to give way, as a sentence.
Warnings relabel(Package& package, std::optional<bool> fanfare, std::optional<std::vector<std::string>> groups);

/// Mends the labels, the own font and the names of the members. Returns what it changed, a sentence for each change.
/// `name`, that of the file to be, stands in for a title that ASCII cannot spell.
Result<Warnings> tidy(Package& package, std::string_view name);

/// A stem for the members of an .ootrs that every system reads alike.
std::string plain_stem(std::string_view stem);

/// Of a .bankmeta. A fanfare's font in the music's cache would stop the music.
constexpr std::uint8_t cache_policy_for(bool fanfare) {
  constexpr std::uint8_t persistent = 1;
  constexpr std::uint8_t temporary = 2;
  return fanfare ? persistent : temporary;
}

/// MMR stores one font straight after another, and the game loads each from a multiple of this.
constexpr std::size_t font_alignment = 16;

/// OoTR gives up on the whole seed if a sequence has fewer bytes.
constexpr std::size_t shortest_sequence = 17;

}  // namespace reprise
