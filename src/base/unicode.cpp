#include "base/unicode.h"

#include <array>

#include "base/reader.h"
#include "base/strings.h"

namespace reprise {
namespace {

constexpr char32_t replacement = 0xFFFD;
constexpr char32_t byte_order_mark = 0xFEFF;
constexpr char32_t last_code_point = 0x10FFFF;
constexpr char32_t invalid = last_code_point + 1;

bool is_surrogate(char32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

void append(std::string& text, char32_t code) {
  if (code > last_code_point || is_surrogate(code)) code = replacement;
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int tail = 1 + static_cast<int>(code >= 0x800) + static_cast<int>(code >= 0x10000);
  text.push_back(static_cast<char>((0xFF80 >> tail) | (code >> (6 * tail))));
  for (int i = tail - 1; i >= 0; --i) text.push_back(static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F)));
}

/// Removes one character from the front of `text`, or one byte if that is not UTF-8.
char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<std::uint8_t>(text.front());
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const auto tail = static_cast<std::size_t>(std::countl_one(lead) - 1);
  if (tail < 1 || tail > 3 || text.size() < tail) return invalid;
  char32_t code = lead & (0x3F >> tail);
  for (const char next : text.substr(0, tail)) {
    if ((next & 0xC0) != 0x80) return invalid;
    code = code << 6 | (next & 0x3F);
  }
  constexpr std::array<char32_t, 4> least{0, 0x80, 0x800, 0x10000};
  if (code < least[tail] || code > last_code_point || is_surrogate(code)) return invalid;
  text.remove_prefix(tail);
  return code;
}

template <std::endian Order>
std::string from_wide(ByteView bytes, std::size_t unit) {
  std::string text;
  for (Reader<Order> in(bytes); in.remaining() >= unit;) {
    char32_t code = unit == 2 ? in.u16() : in.u32();
    if (is_surrogate(code) && code < 0xDC00) code = 0x10000 + ((code & 0x3FF) << 10 | (in.u16() & 0x3FF));
    if (code != byte_order_mark) append(text, code);
  }
  return text;
}

std::string from_windows_1252(ByteView bytes) {
  constexpr std::u16string_view from_0x80 = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  std::string text;
  for (const std::uint8_t byte : bytes) append(text, byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte);
  return text;
}

bool is_hazard(char32_t code) {
  const bool control = code < ' ' || (code >= 0x7F && code < 0xA0);
  const bool reorders = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  return control || reorders;
}

bool is_windows_device(std::string_view name) {
  const std::string stem = lower(trim(name.substr(0, name.find('.'))));
  const bool port = stem.size() == 4 && (stem.starts_with("com") || stem.starts_with("lpt")) && stem[3] <= '9';
  return port || stem == "con" || stem == "prn" || stem == "aux" || stem == "nul" || stem == "conin$" ||
         stem == "conout$";
}

}  // namespace

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (take_character(text) == invalid) return false;
  }
  return true;
}

std::string decode_text(ByteView bytes) {
  // Without a mark, wide text shows by the zero bytes of its first, ASCII, character.
  for (const std::size_t unit : {4U, 2U}) {
    if (bytes.size() < unit) continue;
    const auto opens_text = [](char32_t code) { return code == byte_order_mark || (code > 0 && code < 0x80); };
    LittleReader little(bytes);
    BigReader big(bytes);
    if (opens_text(unit == 2 ? little.u16() : little.u32())) return from_wide<std::endian::little>(bytes, unit);
    if (opens_text(unit == 2 ? big.u16() : big.u32())) return from_wide<std::endian::big>(bytes, unit);
  }
  while (starts_with(bytes, "\xEF\xBB\xBF")) bytes = bytes.subspan(3);
  return is_utf8(as_text(bytes)) ? std::string(as_text(bytes)) : from_windows_1252(bytes);
}

std::string decode_tag_text(ByteView bytes, const Codecs& codecs) {
  if (!is_utf8(as_text(bytes))) {
    if (auto japanese = codecs.from_shift_jis(as_text(bytes))) return *std::move(japanese);
  }
  return decode_text(bytes);
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const char32_t code = take_character(text);
    append(shown, is_hazard(code) ? U' ' : code);
  }
  return shown;
}

std::string printable_lines(std::string_view text) {
  std::vector<std::string> lines;
  for (const std::string_view line : split(text, "\n")) lines.push_back(printable(line));
  return join(lines, "\n");
}

std::string safe_file_name(std::string_view text) {
  constexpr std::size_t longest = 160;  // bytes; leaves room for a number, a stem's suffix and an extension
  const std::string shown = printable(text);
  std::string name;
  for (std::string_view rest = trim(shown); !rest.empty() && name.size() < longest;) {
    const bool forbidden = contains("/\\:*?\"<>|", rest.substr(0, 1));
    const char32_t code = take_character(rest);
    append(name, forbidden ? U'_' : code);
  }
  name.erase(name.find_last_not_of(". ") + 1);
  if (name.starts_with('.') || name.starts_with('-')) name.front() = '_';
  return name.empty() || is_windows_device(name) ? "_" + name : name;
}

}  // namespace reprise
