// Cuts a song's text into words. Both languages share it.
#pragma once

#include "reprise/text.hpp"

namespace reprise::text {

struct Word {
  std::string text;  // in lower case; empty at the end of the text
  std::string_view spelled;
  TextPlace place;
  bool starts_line = true;

  bool is_label() const { return text.ends_with(':') && !is_string(); }
  bool is_string() const { return text.starts_with('"'); }
  /// In quotes and cut short, for messages.
  std::string quoted() const;
};

/// Spaces, commas, `=` and `|` part words; `;`, `//` and `/* */` are comments.
class Lexer {
 public:
  /// `source` is UTF-8, and must outlive the lexer and its words.
  explicit Lexer(std::string_view source) : rest_(source) { take(); }

  const Word& peek() const { return next_; }
  Word take();
  /// Where a `/*` stands that is never closed, once the lexer has got there.
  const std::optional<TextPlace>& open_comment() const { return open_comment_; }

 private:
  void advance(std::size_t bytes);
  void skip_blanks();
  std::size_t word_size() const;

  std::string_view rest_;
  TextPlace here_;
  bool after_return_ = false;
  int last_line_ = 0;
  Word next_;
  std::optional<TextPlace> open_comment_;
};

/// The line of `place`, or the part of it nearby, and a second line that marks the place.
std::string excerpt_of(std::string_view source, TextPlace place);

/// A string as the language writes it, and back. Only `\"` and `\\` are escapes.
std::string quote(std::string_view text);
std::optional<std::string> unquote(std::string_view spelled);

}  // namespace reprise::text
