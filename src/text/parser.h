// Reads a statement's operands, knows the names that a text defines, and collects its mistakes.
#pragma once

#include <map>

#include "text/lexer.h"

namespace reprise::text {

struct Range {
  std::int64_t least;
  std::int64_t most;

  constexpr bool has(std::int64_t value) const { return value >= least && value <= most; }
};

constexpr Range u8_range{0, UINT8_MAX};
constexpr Range u16_range{0, UINT16_MAX};
constexpr Range u32_range{0, UINT32_MAX};
/// Signed operands may also be written as their bits.
constexpr Range s8_range{INT8_MIN, UINT8_MAX};
constexpr Range s16_range{INT16_MIN, UINT16_MAX};

/// A label, perhaps with "+N" or "-N", or a number.
struct Address {
  std::optional<int> value;  // nothing if the label is not known
  bool is_label = false;
  Word word;
};

using Labels = std::map<std::string, int, std::less<>>;

/// One pass over a text. After a mistake, readers give a harmless value, so that a language need not check each.
class Parser {
 public:
  /// `forward` has the labels that the pass before found; it is null in the first pass, which reports nothing.
  Parser(std::string_view source, const Labels* forward) : source_(source), lexer_(source), forward_(forward) {}

  /// The first word of the next statement or label; its text is empty at the end.
  Word begin_statement();
  const Word& statement() const { return statement_; }
  /// The word read last.
  const Word& last() const { return last_; }
  /// The next word, if this line has one.
  const Word* peek() const;

  /// `what` names the operand in messages, as in "level".
  Word word(std::string_view what);
  std::int64_t number(std::string_view what, Range range) { return number_in(word(what), what, range); }
  std::int64_t number_in(const Word& word, std::string_view what, Range range);
  Address address(std::string_view what);
  /// The distance from `base` to `target`, which must lie in `range`.
  int reach(const Address& target, int base, Range range);
  std::string string(std::string_view what);
  /// For directives, which have their line to themselves.
  void end_line();

  void define_label(const Word& word, int position);
  void define_constant(const Word& name, std::int64_t value);
  bool is_constant(const Word& word) const { return constants_.contains(word.text); }
  const Labels& labels() const { return labels_; }

  /// A wrong value. Reading goes on.
  void error(TextPlace place, std::string message) { report(Severity::error, place, std::move(message)); }
  void warn(TextPlace place, std::string message) { report(Severity::warning, place, std::move(message)); }
  /// Wrong syntax, after which the rest of the line has no meaning.
  void reject(TextPlace place, std::string message);
  /// Rejects `word` as no `kind`, and suggests the nearest of `known`.
  void reject_unknown(const Word& word, std::string_view kind, std::span<const std::string_view> known);
  /// False when further errors would not be shown, so that no time is spent on wording them.
  bool has_room_for_errors() const { return wants(Severity::error); }
  /// Then bytes are missing, and to complain of that would mislead.
  bool skipped_statements() const { return skipped_; }
  bool rejected() const { return rejected_; }
  /// Ends the pass with an error.
  void give_up(TextPlace place, std::string message);
  bool gave_up() const { return gave_up_; }

  std::vector<Diagnostic> take_diagnostics();

 private:
  void report(Severity severity, TextPlace place, std::string message);
  bool wants(Severity severity) const;
  bool check_name(const Word& word, std::string_view name);
  std::optional<int> find_label(const Word& word, std::string_view name);

  std::string_view source_;
  Lexer lexer_;
  const Labels* forward_;
  Labels labels_;
  std::map<std::string, std::int64_t, std::less<>> constants_;
  Word statement_;
  Word last_;
  bool rejected_ = false;
  bool skipped_ = false;
  int errors_ = 0;
  bool gave_up_ = false;
  std::vector<Diagnostic> diagnostics_;
};

}  // namespace reprise::text
