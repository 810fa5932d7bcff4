#include "container/package/ascii.h"

#include <algorithm>
#include <array>
#include <bit>

#include "base/reader.h"
#include "base/strings.h"
#include "base/unicode.h"

namespace reprise {
namespace {

struct Spelling {
  std::string_view letters;
  std::string_view ascii;
};

// clang-format off
constexpr auto spellings = std::to_array<Spelling>({
    {"ÀÁÂÃÄÅĀĂĄ", "A"}, {"àáâãäåāăą", "a"}, {"ÇĆČ", "C"}, {"çćč", "c"}, {"ÐĎĐ", "D"}, {"ðďđ", "d"},
    {"ÈÉÊËĒĖĘĚ", "E"}, {"èéêëēėęě", "e"}, {"Ğ", "G"}, {"ğ", "g"}, {"ÌÍÎÏĪİ", "I"}, {"ìíîïīı", "i"},
    {"Ł", "L"}, {"ł", "l"}, {"ÑŃŇ", "N"}, {"ñńň", "n"}, {"ÒÓÔÕÖØŌŐ", "O"}, {"òóôõöøōő", "o"},
    {"Ř", "R"}, {"ř", "r"}, {"ŚŞŠȘ", "S"}, {"śşšș", "s"}, {"ŤȚ", "T"}, {"ťț", "t"},
    {"ÙÚÛÜŪŮŰ", "U"}, {"ùúûüūůű", "u"}, {"ÝŸ", "Y"}, {"ýÿ", "y"}, {"ŹŻŽ", "Z"}, {"źżž", "z"},
    {"Æ", "AE"}, {"æ", "ae"}, {"Œ", "OE"}, {"œ", "oe"}, {"Þ", "Th"}, {"þ", "th"}, {"ß", "ss"},
    {"‘’´′", "'"}, {"“”„«»", "\""}, {"‐‑–—−・·", "-"}, {"…", "..."}, {"×", "x"}, {"〜～", "~"},
    {"♯", "#"}, {"♭", "b"}, {"\u00A0\u3000", " "},
});
// clang-format on

std::string_view spelling_of(std::string_view character) {
  if (is_ascii(character)) return character;
  const auto has_it = [&](const Spelling& spelling) { return contains(spelling.letters, character); };
  const auto found = std::ranges::find_if(spellings, has_it);
  return found == spellings.end() ? "" : found->ascii;
}

}  // namespace

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; });
}

bool is_wide_text(ByteView bytes) {
  const bool has_zero = std::ranges::count(slice(bytes, 0, 2), 0) > 0;
  return has_zero || starts_with(bytes, "\xFF\xFE") || starts_with(bytes, "\xFE\xFF");
}

std::string to_ascii(std::string_view text) {
  const std::string valid = printable(text);
  std::string ascii;
  for (std::string_view rest = valid; !rest.empty();) {
    // The leading ones of a character's first byte count its bytes.
    const int size = std::max(1, std::countl_one(static_cast<unsigned char>(rest.front())));
    ascii += spelling_of(rest.substr(0, size));
    rest.remove_prefix(size);
  }
  return std::string(trim(ascii));
}

std::string with_replaced(std::string text, std::string_view letters, char replacement) {
  const auto is_replaced = [&](char letter) { return letters.find(letter) != std::string_view::npos; };
  std::ranges::replace_if(text, is_replaced, replacement);
  return text;
}

}  // namespace reprise
