#include "container/package/yaml_scanner.h"

#include <array>

#include "base/strings.h"
#include "base/unicode.h"
#include "base/writer.h"

namespace reprise::yaml {
namespace {

bool is_white(char letter) { return letter == ' ' || letter == '\t' || letter == '\n' || letter == '\0'; }
bool is_flow_indicator(char letter) { return std::string_view(",[]{}").find(letter) != std::string_view::npos; }

/// One line break is a space. Of several, the first is dropped.
std::string folded(int breaks) { return breaks == 1 ? " " : std::string(breaks - 1, '\n'); }

std::string utf8_of(std::uint32_t code) {
  constexpr std::uint32_t byte_order_mark = 0xFEFF;
  Bytes utf32;
  LittleWriter(utf32).u32(byte_order_mark).u32(code);
  return decode_text(utf32);
}

struct Escape {
  char letter;
  std::uint32_t code;
  int digits = 0;  // hexadecimal ones that follow and give the code
};

constexpr auto escapes = std::to_array<Escape>({
    {'0', 0x00}, {'a', 0x07}, {'b', 0x08},   {'t', '\t'},   {'\t', '\t'}, {'n', '\n'}, {'v', 0x0B},
    {'f', 0x0C}, {'r', '\r'}, {'e', 0x1B},   {' ', ' '},    {'"', '"'},   {'/', '/'},  {'\\', '\\'},
    {'N', 0x85}, {'_', 0xA0}, {'L', 0x2028}, {'P', 0x2029}, {'x', 0, 2},  {'u', 0, 4}, {'U', 0, 8},
});

}  // namespace

bool Scanner::at_indicator(char indicator) const { return peek() == indicator && is_white(peek(1)); }

bool Scanner::is_indented_with_tab() const { return contains(text_.substr(line_start_, column()), "\t"); }

void Scanner::advance() {
  if (at_end()) return;
  const bool ends_line = peek() == '\n';
  ++position_;
  if (!ends_line) return;
  ++line_;
  line_start_ = position_;
}

bool Scanner::accept(char letter) {
  if (peek() != letter) return false;
  advance();
  return true;
}

void Scanner::skip_spaces() {
  while (at_any(" \t")) advance();
}

int Scanner::skip_white_space() {
  const int first_line = line_;
  while (at_any(" \t\n")) advance();
  return line_ - first_line;
}

std::string_view Scanner::rest_of_line() {
  const std::size_t start = position_;
  while (!at_end() && peek() != '\n') advance();
  return text_.substr(start, position_ - start);
}

void Scanner::skip_to_content() {
  skip_white_space();
  while (peek() == '#') {
    rest_of_line();
    skip_white_space();
  }
}

bool Scanner::ends_plain(Style style) const {
  const bool at_comment = is_white(peek()) && peek(1) == '#';
  if (at_end() || peek() == '\n' || at_comment || at_indicator(':')) return true;
  return style == Style::flow && is_flow_indicator(peek() == ':' ? peek(1) : peek());
}

std::string_view Scanner::plain_line(Style style) {
  const std::size_t start = position_;
  while (!ends_plain(style)) advance();
  return trim(text_.substr(start, position_ - start));
}

std::string Scanner::plain(Style style, int indent) {
  std::string text(plain_line(style));
  for (;;) {
    Scanner ahead = *this;
    const int breaks = ahead.skip_white_space();
    const bool is_inside = style == Style::flow || ahead.column() > indent;
    if (breaks == 0 || !is_inside || ahead.peek() == '#' || ahead.ends_plain(style)) return text;
    text.append(folded(breaks)).append(ahead.plain_line(style));
    *this = ahead;
  }
}

/// After the backslash.
Result<std::string> Scanner::escape() {
  if (peek() == '\n') return std::string(skip_white_space() - 1, '\n');
  const auto known = std::ranges::find(escapes, peek(), &Escape::letter);
  if (known == escapes.end()) return mistake("a backslash between double quotes must be written twice");
  advance();
  if (known->digits == 0) return utf8_of(known->code);
  const std::size_t start = position_;
  for (int i = 0; i < known->digits; ++i) {
    if (!at_any("0123456789abcdefABCDEF"))
      return mistake(fmt::format("\\{} needs {} hexadecimal digits", known->letter, known->digits));
    advance();
  }
  return utf8_of(*parse_integer(text_.substr(start, known->digits), 16));
}

Result<std::string> Scanner::quoted() {
  const Scanner opening = *this;
  const char quote = peek();
  advance();
  std::string text;
  while (!at_end()) {
    if (is_white(peek())) {
      const std::size_t start = position_;
      const int breaks = skip_white_space();
      text += breaks == 0 ? std::string(text_.substr(start, position_ - start)) : folded(breaks);
    } else if (quote == '"' && accept('\\')) {
      TRY(const std::string escaped, escape());
      text += escaped;
    } else if (accept(quote)) {
      const bool is_doubled = quote == '\'' && accept(quote);
      if (!is_doubled) return text;
      text += quote;
    } else {
      text += peek();
      advance();
    }
  }
  return opening.mistake("the quote that opens here is never closed");
}

Result<std::string> Scanner::block_scalar(int indent) {
  const bool folds = peek() == '>';
  advance();
  const bool strips = accept('-');
  skip_spaces();
  if (!at_end() && !at_any("#\n")) return mistake("after | or > only - is supported; put the text in quotes");
  rest_of_line();
  std::string text;
  int margin = -1;  // the first line's indentation
  bool was_indented = false;
  for (;;) {
    Scanner ahead = *this;
    const int breaks = ahead.skip_white_space();
    if (ahead.at_end() || ahead.column() <= indent || ahead.column() < margin) break;
    const bool is_first = margin < 0;
    if (is_first) margin = ahead.column();
    // Folding leaves the breaks around a line that is indented further.
    const bool is_indented = ahead.column() > margin;
    const bool is_folded = folds && !is_first && !is_indented && !was_indented;
    text += is_folded ? folded(breaks) : std::string(is_first ? breaks - 1 : breaks, '\n');
    text.append(ahead.column() - margin, ' ');
    text += ahead.rest_of_line();
    was_indented = is_indented;
    *this = ahead;
  }
  return strips || text.empty() ? text : text + '\n';
}

}  // namespace reprise::yaml
