// Turns text into bytes: the first line, labels and data, around a family's own instructions.
#pragma once

#include <bit>
#include <functional>
#include <memory>

#include "text/parser.h"

namespace reprise::text {

/// Raised only when text written for an older release would change its meaning; those versions stay readable.
constexpr int format_version = 1;
constexpr std::string_view first_word = ".reprise";

/// The bytes so far, and where each came from.
class Output {
 public:
  Output(Parser& parser, std::endian order, int most_bytes) : parser_(&parser), order_(order), most_(most_bytes) {}

  int position() const { return static_cast<int>(bytes_.size()); }
  void put(std::int64_t value, int size = 1);
  void fill(int count, std::uint8_t value = 0);
  /// Puts `target` as a distance from `base`, which must lie in `range`.
  void put_offset(const Address& target, int base, Range range) { put(parser_->reach(target, base, range), 2); }
  /// Ascribes the bytes since the last mark to `place`.
  void mark(TextPlace place);
  /// Leaves those bytes out of the map.
  void skip() { marked_ = position(); }

  Bytes& bytes() { return bytes_; }
  SourceMap& map() { return map_; }

 private:
  Parser* parser_;
  std::endian order_;
  int most_;
  Bytes bytes_;
  SourceMap map_;
  int marked_ = 0;
};

/// These put the values that fill the rest of the line. Words may be labels.
void read_bytes(Parser& in, Output& out);
void read_words(Parser& in, Output& out);

/// A family's instructions and directives, for one pass. No statement's size may depend on a label.
class Language {
 public:
  virtual ~Language() = default;

  virtual std::endian byte_order() const = 0;
  virtual int most_bytes() const = 0;
  /// The instructions and directives that could stand here, for suggestions.
  virtual std::vector<std::string_view> names() const = 0;

  virtual void begin(Output& /*out*/) {}
  /// False if `word` begins no statement of the language.
  virtual bool statement(const Word& word, Parser& in, Output& out) = 0;
  /// A `.byte` has put these.
  virtual void raw_bytes(const SourceSpan& /*span*/) {}
  virtual void finish(Parser& /*in*/, Output& /*out*/, Assembly& /*assembly*/) {}
};

/// Makes the language of one of `dialects`.
using LanguageMaker = std::function<std::unique_ptr<Language>(std::string_view dialect)>;

Assembly assemble(std::string_view source, std::span<const std::string_view> dialects, const LanguageMaker& make);

/// The first line, and the tags that are not empty.
std::string preamble(std::string_view dialect, const Tags& tags);

}  // namespace reprise::text
