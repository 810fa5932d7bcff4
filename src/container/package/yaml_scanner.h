// A place in a YAML text, and the scalars that can begin there. A copy looks ahead.
#pragma once

#include "base/result.h"

namespace reprise::yaml {

/// Inside brackets and braces, indentation means nothing and commas end a scalar.
enum class Style : std::uint8_t { block, flow };

class Scanner {
 public:
  /// The lines of `text` end in line feeds alone, and it holds no zero byte.
  explicit Scanner(std::string_view text) : text_(text) {}

  bool at_end() const { return position_ == text_.size(); }
  /// 0 past the end.
  char peek(std::size_t ahead = 0) const { return position_ + ahead < text_.size() ? text_[position_ + ahead] : '\0'; }
  bool at_any(std::string_view letters) const { return letters.find(peek()) != std::string_view::npos; }
  /// At `indicator` with white space after it, as in "- item" and "key: value".
  bool at_indicator(char indicator) const;
  int line() const { return line_; }
  int column() const { return static_cast<int>(position_ - line_start_); }
  bool is_indented_with_tab() const;

  void advance();
  /// Moves past `letter` if it comes next.
  bool accept(char letter);
  void skip_spaces();
  /// Spaces, comments and line breaks.
  void skip_to_content();

  /// The part of an unquoted scalar that is on this line.
  std::string_view plain_line(Style style);
  /// In block style it goes on over the lines that are indented further than `indent`.
  std::string plain(Style style, int indent);
  /// At either kind of quote.
  Result<std::string> quoted();
  /// At "|" or ">". It stops at the end of the scalar's last line.
  Result<std::string> block_scalar(int indent);

  Failure mistake(std::string_view what) const { return fail("line {}: {}", line_, what); }

 private:
  bool ends_plain(Style style) const;
  /// Returns how many line breaks were among it.
  int skip_white_space();
  std::string_view rest_of_line();
  Result<std::string> escape();

  std::string_view text_;
  std::size_t position_ = 0;
  std::size_t line_start_ = 0;
  int line_ = 1;
};

}  // namespace reprise::yaml
