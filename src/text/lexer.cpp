#include "text/lexer.h"

#include <algorithm>
#include <array>
#include <utility>

#include "base/strings.h"
#include "base/unicode.h"

namespace reprise::text {
namespace {

bool continues_character(char byte) { return (byte & 0xC0) == 0x80; }

/// The bytes of the first `characters` characters.
std::size_t size_of(std::string_view text, int characters) {
  std::size_t size = 0;
  for (; size < text.size() && (continues_character(text[size]) || characters-- > 0); ++size) {
  }
  return size;
}

/// The size of the separator that `text` begins with, or 0.
std::size_t blank_size(std::string_view text) {
  // Pasted from a web page, typed in a Japanese editor, or left by joining two files.
  constexpr std::array<std::string_view, 3> wide_spaces{"\u00A0", "\u3000", "\uFEFF"};
  const auto first = static_cast<unsigned char>(text.front());
  if (first < 0x80) return first <= ' ' || first == ',' || first == '=' || first == '|' ? 1 : 0;
  const auto space = std::ranges::find_if(wide_spaces, [&](std::string_view each) { return text.starts_with(each); });
  return space == wide_spaces.end() ? 0 : space->size();
}

bool starts_line_comment(std::string_view text) { return text.starts_with(';') || text.starts_with("//"); }

std::size_t line_size(std::string_view text) { return std::min(text.find_first_of("\r\n"), text.size()); }

std::size_t string_size(std::string_view text) {
  std::size_t size = 1;
  for (bool escaped = false; size < text.size() && text[size] != '\r' && text[size] != '\n';) {
    const char next = text[size++];
    if (next == '"' && !escaped) break;
    escaped = next == '\\' && !escaped;
  }
  return size;
}

}  // namespace

std::string Word::quoted() const {
  constexpr int longest = 40;
  const std::string_view shown = spelled.substr(0, size_of(spelled, longest));
  return '`' + printable(shown) + (shown.size() < spelled.size() ? "...`" : "`");
}

void Lexer::advance(std::size_t bytes) {
  for (const char byte : rest_.substr(0, bytes)) {
    if (byte == '\r' || byte == '\n') {
      if (byte == '\r' || !after_return_) ++here_.line;
      here_.column = 1;
    } else if (!continues_character(byte)) {
      ++here_.column;
    }
    after_return_ = byte == '\r';
  }
  rest_.remove_prefix(bytes);
}

void Lexer::skip_blanks() {
  while (!rest_.empty()) {
    if (const std::size_t size = blank_size(rest_)) {
      advance(size);
    } else if (starts_line_comment(rest_)) {
      advance(line_size(rest_));
    } else if (rest_.starts_with("/*")) {
      const std::size_t close = rest_.find("*/", 2);
      if (close == std::string_view::npos) open_comment_ = {here_.line, here_.column, 2};
      advance(close == std::string_view::npos ? rest_.size() : close + 2);
    } else {
      return;
    }
  }
}

std::size_t Lexer::word_size() const {
  if (rest_.starts_with('"')) return string_size(rest_);
  std::size_t size = 0;
  while (size < rest_.size()) {
    const std::string_view next = rest_.substr(size);
    if (blank_size(next) != 0 || starts_line_comment(next) || next.starts_with("/*") || next.starts_with('"')) break;
    if (rest_[size++] == ':') break;
  }
  return size;
}

Word Lexer::take() {
  skip_blanks();
  const std::string_view spelled = rest_.substr(0, word_size());
  Word word{lower(spelled), spelled, here_, spelled.empty() || here_.line != std::exchange(last_line_, here_.line)};
  advance(spelled.size());
  word.place.length = here_.column - word.place.column;
  return std::exchange(next_, std::move(word));
}

std::string excerpt_of(std::string_view source, TextPlace place) {
  constexpr int width = 120;
  constexpr int lead = 80;
  for (int line = 1; line < place.line && !source.empty(); ++line) {
    source.remove_prefix(line_size(source));
    source.remove_prefix(std::min<std::size_t>(source.size(), source.starts_with("\r\n") ? 2 : 1));
  }
  const int skipped = std::max(0, place.column - 1 - lead);
  source = source.substr(0, line_size(source));
  source.remove_prefix(size_of(source, skipped));
  const int before = place.column - 1 - skipped;
  return printable(source.substr(0, size_of(source, width))) + '\n' + std::string(before, ' ') + '^' +
         std::string(std::clamp(place.length - 1, 0, width - before - 1), '~');
}

std::string quote(std::string_view text) {
  std::string quoted = "\"";
  for (const char byte : printable(text)) {
    if (byte == '"' || byte == '\\') quoted += '\\';
    quoted += byte;
  }
  return quoted + '"';
}

std::optional<std::string> unquote(std::string_view spelled) {
  if (!spelled.starts_with('"')) return std::nullopt;
  std::string text;
  for (std::size_t i = 1; i < spelled.size(); ++i) {
    if (spelled[i] == '"') return text;
    if (spelled.substr(i).starts_with("\\\"") || spelled.substr(i).starts_with("\\\\")) ++i;
    text += spelled[i];
  }
  return std::nullopt;
}

}  // namespace reprise::text
