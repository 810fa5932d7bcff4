#include "text/assembler.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/limits.h"
#include "base/strings.h"
#include "base/unicode.h"

namespace reprise::text {
namespace {

struct TagName {
  std::string_view directive;
  std::string Tags::* field;
};

constexpr std::array<TagName, 3> tag_names{
    {{".title", &Tags::title}, {".game", &Tags::game}, {".artist", &Tags::artist}}};
constexpr std::array<std::string_view, 8> shared_directives{".title", ".game", ".artist", ".define",
                                                            ".byte",  ".word", ".fill",   ".align"};

/// Returns the dialect, or "" after an error.
std::string read_first_line(Parser& in, std::span<const std::string_view> dialects) {
  const auto refuse = [&](const std::string& message) {
    in.give_up(in.last().place, message);
    return "";
  };
  const std::string example = fmt::format("`{} {} {}`", first_word, format_version, dialects.front());
  if (in.begin_statement().text != first_word)
    return refuse("a song's text begins with its format version and dialect, as in " + example);
  const std::optional<std::int64_t> version = in.peek() != nullptr ? parse_integer(in.word("version").text) : 0;
  if (version > format_version) {
    return refuse(
        fmt::format("this text is in version {} of the format, and this release reads up to {}; update Reprise",
                    *version, format_version));
  }
  if (version < 1 || in.peek() == nullptr)
    return refuse("the first line needs a format version and a dialect, as in " + example);
  Word dialect = in.word("dialect");
  if (std::ranges::find(dialects, dialect.text) == dialects.end()) {
    const std::vector<std::string> all(dialects.begin(), dialects.end());
    return refuse(fmt::format("there is no dialect {}; choose one of {}", dialect.quoted(), join(all)));
  }
  in.end_line();
  return std::move(dialect.text);
}

bool read_data(const Word& word, Parser& in, Output& out) {
  constexpr int widest_alignment = 4096;
  if (word.text == ".byte") {
    read_bytes(in, out);
  } else if (word.text == ".word") {
    read_words(in, out);
  } else if (word.text == ".fill") {
    const auto count = static_cast<int>(in.number("count", {0, limits::sequence_bytes}));
    out.fill(count, static_cast<std::uint8_t>(in.peek() != nullptr ? in.number("value", s8_range) : 0));
  } else if (word.text == ".align") {
    const auto multiple = static_cast<int>(in.number("multiple", {1, widest_alignment}));
    out.fill((multiple - out.position() % multiple) % multiple);
  } else {
    return false;
  }
  return true;
}

bool read_setting(const Word& word, Parser& in, Tags& tags) {
  if (word.text == ".define") {
    const Word name = in.word("name");
    in.define_constant(name, in.number("value", {INT32_MIN, UINT32_MAX}));
    return true;
  }
  const auto tag = std::ranges::find(tag_names, word.text, &TagName::directive);
  if (tag != tag_names.end()) tags.*tag->field = printable(in.string("text"));
  return tag != tag_names.end();
}

void reject_statement(const Word& word, Parser& in, const Language& language) {
  std::vector<std::string_view> names = language.names();
  names.insert(names.end(), shared_directives.begin(), shared_directives.end());
  in.reject_unknown(word, word.text.starts_with('.') ? "directive" : "instruction", names);
}

Assembly run_pass(Parser& in, std::span<const std::string_view> dialects, const LanguageMaker& make) {
  Assembly assembly{.dialect = read_first_line(in, dialects)};
  if (assembly.dialect.empty()) return assembly;
  const std::unique_ptr<Language> language = make(assembly.dialect);
  Output out(in, language->byte_order(), language->most_bytes());
  language->begin(out);
  out.skip();
  for (Word word; !(word = in.begin_statement()).text.empty();) {
    if (word.is_label()) {
      in.define_label(word, out.position());
      continue;
    }
    const int start = out.position();
    if (!read_data(word, in, out) && !read_setting(word, in, assembly.tags) && !language->statement(word, in, out))
      reject_statement(word, in, *language);
    if (word.text == ".byte") language->raw_bytes({start, out.position() - start, word.place});
    if (word.text.starts_with('.')) in.end_line();
    out.mark({word.place.line, word.place.column, in.last().place.column + in.last().place.length - word.place.column});
  }
  if (!in.gave_up()) language->finish(in, out, assembly);
  assembly.bytes = std::move(out.bytes());
  assembly.map = std::move(out.map());
  return assembly;
}

}  // namespace

void Output::fill(int count, std::uint8_t value) {
  if (position() + count <= most_) {
    bytes_.insert(bytes_.end(), count, value);
  } else {
    parser_->give_up(parser_->statement().place,
                     fmt::format("here the song outgrows the {} bytes that the format can hold; shorten it", most_));
  }
}

void Output::put(std::int64_t value, int size) {
  for (int i = 0; i < size; ++i)
    fill(1, static_cast<std::uint8_t>(value >> (8 * (order_ == std::endian::little ? i : size - 1 - i))));
}

void Output::mark(TextPlace place) {
  if (position() > marked_) map_.push_back({marked_, position() - marked_, place});
  skip();
}

void read_bytes(Parser& in, Output& out) {
  do {
    out.put(in.number("value", s8_range));
  } while (in.peek() != nullptr && !in.gave_up());
}

void read_words(Parser& in, Output& out) {
  do {
    out.put_offset(in.address("value"), 0, s16_range);
  } while (in.peek() != nullptr && !in.gave_up());
}

Assembly assemble(std::string_view source, std::span<const std::string_view> dialects, const LanguageMaker& make) {
  Parser first(source, nullptr);
  Assembly assembly = run_pass(first, dialects, make);
  // A first pass that gave up has not seen every label, so a second would only add false errors.
  Parser second(source, &first.labels());
  if (!first.gave_up()) assembly = run_pass(second, dialects, make);
  assembly.diagnostics = (first.gave_up() ? first : second).take_diagnostics();
  assembly.ok = std::ranges::count(assembly.diagnostics, Severity::error, &Diagnostic::severity) == 0;
  if (!assembly.ok) {
    assembly.bytes.clear();
    assembly.map.clear();
  }
  return assembly;
}

std::string preamble(std::string_view dialect, const Tags& tags) {
  std::string lines = fmt::format("{} {} {}\n", first_word, format_version, dialect);
  for (const auto& [directive, field] : tag_names) {
    if (!(tags.*field).empty()) lines += fmt::format("{} {}\n", directive, quote(tags.*field));
  }
  return lines;
}

}  // namespace reprise::text
