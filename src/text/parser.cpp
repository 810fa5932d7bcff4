#include "text/parser.h"

#include <fmt/core.h>

#include <algorithm>

#include "base/limits.h"
#include "base/strings.h"

namespace reprise::text {
namespace {

bool starts_name(char letter) { return (letter >= 'a' && letter <= 'z') || letter == '_'; }

bool is_name(std::string_view text) {
  return !text.empty() && starts_name(text.front()) &&
         std::ranges::all_of(text, [](char letter) { return starts_name(letter) || (letter >= '0' && letter <= '9'); });
}

std::string suggestion(std::string_view word, std::span<const std::string_view> known) {
  const std::string_view nearest = nearest_name(word, known);
  return nearest.empty() ? "" : fmt::format("; did you mean `{}`?", nearest);
}

template <class Map>
std::vector<std::string_view> names_of(const Map& map) {
  std::vector<std::string_view> names;
  names.reserve(map.size());
  for (const auto& [name, value] : map) names.push_back(name);
  return names;
}

}  // namespace

Word Parser::begin_statement() {
  if (gave_up_) return {};
  // Labels are still taken from a rejected line, or every use of them would be an error too.
  while (rejected_ && !lexer_.peek().starts_line && !lexer_.peek().is_label()) lexer_.take();
  // The same goes for all that follows once there are more mistakes than will be shown.
  while (errors_ > limits::text_mistakes && !lexer_.peek().text.empty() && !lexer_.peek().is_label()) lexer_.take();
  if (lexer_.peek().starts_line) rejected_ = false;
  last_ = statement_ = lexer_.take();
  if (statement_.text.empty() && lexer_.open_comment())
    give_up(*lexer_.open_comment(), "this comment is never closed; end it with `*/`");
  return statement_;
}

const Word* Parser::peek() const { return rejected_ || lexer_.peek().starts_line ? nullptr : &lexer_.peek(); }

Word Parser::word(std::string_view what) {
  if (peek() != nullptr) return last_ = lexer_.take();
  reject({last_.place.line, last_.place.column + last_.place.length, 1},
         fmt::format("{} lacks its {}, which must be on the same line", statement_.quoted(), what));
  return {};
}

std::int64_t Parser::number_in(const Word& word, std::string_view what, Range range) {
  const auto constant = constants_.find(word.text);
  const std::optional<std::int64_t> value = constant != constants_.end() ? constant->second : parse_integer(word.text);
  if (value && range.has(*value)) return *value;
  if (word.text.empty()) return range.least;
  const std::string message = fmt::format("the {} of {} must be a number from {} to {}, not {}", what,
                                          statement_.quoted(), range.least, range.most, word.quoted());
  if (value) {
    error(word.place, message);
  } else {
    reject(word.place, message + (wants(Severity::error) ? suggestion(word.text, names_of(constants_)) : ""));
  }
  return range.least;
}

Address Parser::address(std::string_view what) {
  constexpr auto farthest = static_cast<std::int64_t>(2 * limits::sequence_bytes);
  Address address{.word = word(what)};
  const std::string_view text = address.word.text;
  if (text.empty()) return address;
  if (!starts_name(text.front()) || is_constant(address.word)) {
    address.value = static_cast<int>(number_in(address.word, what, {-farthest, farthest}));
    return address;
  }
  const std::string_view name = text.substr(0, text.find_first_of("+-"));
  const std::optional<std::int64_t> distance = name == text ? 0 : parse_integer(text.substr(name.size()));
  address.is_label = true;
  if (!is_name(name) || !distance || std::abs(*distance) > farthest) {
    reject(address.word.place,
           fmt::format("{} is no address; write a label, or one like `label+2`", address.word.quoted()));
  } else if (const std::optional<int> position = find_label(address.word, name)) {
    address.value = *position + static_cast<int>(*distance);
  }
  return address;
}

int Parser::reach(const Address& target, int base, Range range) {
  const int distance = target.value ? *target.value - base : 0;
  if (target.value && !range.has(distance)) {
    error(target.word.place, fmt::format("{} is out of reach: it comes to {}, and this operand holds {} to {}",
                                         target.word.quoted(), distance, range.least, range.most));
  }
  return distance;
}

std::optional<int> Parser::find_label(const Word& word, std::string_view name) {
  if (forward_ == nullptr) return std::nullopt;
  if (const auto found = forward_->find(name); found != forward_->end()) return found->second;
  if (wants(Severity::error))
    error(word.place, fmt::format("there is no label {}{}", word.quoted(), suggestion(name, names_of(*forward_))));
  return std::nullopt;
}

std::string Parser::string(std::string_view what) {
  const Word text = word(what);
  std::optional<std::string> value = unquote(text.spelled);
  if (!value) reject(text.place, fmt::format("the {} must stand between straight double quotes", what));
  return std::move(value).value_or("");
}

void Parser::end_line() {
  if (const Word* extra = peek())
    reject(extra->place, fmt::format("{} is too much for {}; begin a new line", extra->quoted(), statement_.quoted()));
}

bool Parser::check_name(const Word& word, std::string_view name) {
  if (labels_.size() + constants_.size() >= limits::text_names) {
    give_up(word.place, fmt::format("a text may define at most {} names", limits::text_names));
  } else if (!is_name(name)) {
    error(word.place, fmt::format("{} is no name; use letters, digits and `_`, and no digit first", word.quoted()));
  } else if (labels_.contains(name) || constants_.contains(name)) {
    error(word.place, fmt::format("{} is defined twice; rename one", word.quoted()));
  } else {
    return true;
  }
  return false;
}

void Parser::define_label(const Word& word, int position) {
  const std::string name = word.text.substr(0, word.text.size() - 1);
  if (check_name(word, name)) labels_.emplace(name, position);
}

void Parser::define_constant(const Word& name, std::int64_t value) {
  if (!name.text.empty() && check_name(name, name.text)) constants_.emplace(name.text, value);
}

void Parser::reject(TextPlace place, std::string message) {
  if (rejected_) return;
  error(place, std::move(message));
  skipped_ = true;
  rejected_ = true;
}

void Parser::reject_unknown(const Word& word, std::string_view kind, std::span<const std::string_view> known) {
  std::string advice = wants(Severity::error) ? suggestion(word.text, known) : "";
  if (word.text.starts_with('#')) advice = "; comments begin with `;`";
  if (parse_integer(word.text)) advice = "; the statement before it has all its operands already";
  reject(word.place, fmt::format("{} is no {}{}", word.quoted(), kind, advice));
}

void Parser::give_up(TextPlace place, std::string message) {
  if (!gave_up_) diagnostics_.push_back({Severity::error, place, std::move(message)});
  gave_up_ = true;
}

bool Parser::wants(Severity severity) const {
  return forward_ != nullptr && !gave_up_ &&
         std::ranges::count(diagnostics_, severity, &Diagnostic::severity) < limits::text_mistakes;
}

void Parser::report(Severity severity, TextPlace place, std::string message) {
  if (severity == Severity::error) ++errors_;
  if (wants(severity)) {
    diagnostics_.push_back({severity, place, std::move(message)});
  } else if (forward_ != nullptr && severity == Severity::error) {
    give_up(place, "there are more mistakes from here on; mend those above first");
  }
}

std::vector<Diagnostic> Parser::take_diagnostics() {
  std::ranges::stable_sort(diagnostics_, {}, [](const Diagnostic& each) { return each.place.line; });
  for (Diagnostic& diagnostic : diagnostics_) diagnostic.excerpt = excerpt_of(source_, diagnostic.place);
  return std::move(diagnostics_);
}

}  // namespace reprise::text
