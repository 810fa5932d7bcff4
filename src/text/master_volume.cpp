#include "text/master_volume.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "base/portable_math.h"
#include "text/lexer.h"

namespace reprise::text {
namespace {

using Position = std::pair<int, int>;  // line and column

std::optional<TextPlace> statement_at(const SourceMap& map, int offset) {
  const auto span = std::ranges::lower_bound(map, offset, {}, &SourceSpan::offset);
  return span != map.end() && span->offset == offset ? std::optional(span->place) : std::nullopt;
}

}  // namespace

int MasterVolumes::highest() const {
  int level = unset.empty() ? 0 : full;
  for (const Setting& setting : settings) level = std::max(level, setting.value);
  return level;
}

std::optional<std::string> with_master_volume(const Disassembly& source, const MasterVolumes& volumes, int highest) {
  const double factor = static_cast<double>(highest) / std::max(volumes.highest(), 1);
  const auto scaled = [&](int value) { return std::max(math::round(value * factor), value > 0 ? 1 : INT8_MIN); };
  std::map<Position, std::string> replaced;  // by where the word ends
  std::map<Position, std::string> inserted;  // by where the next word begins
  for (const auto& [offset, value] : volumes.settings) {
    const std::optional<TextPlace> place = statement_at(source.map, offset);
    if (!place) return std::nullopt;
    if (scaled(value) != value) replaced[{place->line, place->column + place->length}] = std::to_string(scaled(value));
  }
  for (const int offset : volumes.unset) {
    const std::optional<TextPlace> place = statement_at(source.map, offset);
    if (!place) return std::nullopt;
    if (const int level = scaled(MasterVolumes::full); level != MasterVolumes::full)
      inserted[{place->line, place->column}] = fmt::format("{} {}  ", volumes.instruction, level);
  }
  std::string text;
  std::size_t copied = 0;
  for (Lexer lexer(source.text); !lexer.peek().text.empty();) {
    const Word word = lexer.take();
    const auto start = static_cast<std::size_t>(&word.spelled.front() - source.text.data());
    text.append(source.text, copied, start - copied);
    copied = start + word.spelled.size();
    if (const auto found = inserted.find({word.place.line, word.place.column}); found != inserted.end())
      text += found->second;
    const auto found = replaced.find({word.place.line, word.place.column + word.place.length});
    text += found != replaced.end() ? found->second : word.spelled;
  }
  return text.append(source.text, copied);
}

}  // namespace reprise::text
