#include "container/package/meta.h"

#include <algorithm>

#include "base/strings.h"
#include "base/unicode.h"

namespace reprise {
namespace {

using audioseq::Slot;

enum Line : std::uint8_t { title_line, font_line, kind_line, groups_line, label_lines };

constexpr std::string_view own_font_mark = "-";

bool is_sample_line(std::string_view line) { return lower(trim(line)).starts_with("zsound") && contains(line, ":"); }

bool is_font_line(std::string_view line) { return line == own_font_mark || parse_font_number(line); }

/// Nothing if the line is neither kind, nor a slip for one.
std::optional<bool> says_fanfare(std::string_view line) {
  constexpr std::array<std::string_view, 2> kinds{"bgm", "fanfare"};
  if (line.empty()) return false;
  if (same_letters(line, "f")) return true;
  const std::string_view kind = nearest_name(lower(line), kinds);
  return kind.empty() ? std::nullopt : std::optional(kind == "fanfare");
}

void read_labels(std::vector<std::string_view> lines, Package& package) {
  // Blank lines before the title, unless the first stands for a title that was left out.
  auto first = lines.begin();
  while (lines.end() - first > 1 && first[0].empty() && !is_font_line(first[1])) ++first;
  lines.erase(lines.begin(), first);
  lines.resize(std::max<std::size_t>(lines.size(), label_lines));
  package.title = lines[title_line];
  if (!is_font_line(lines[font_line])) {
    package.flaws.push_back(fmt::format(
        "line 2 of the .meta is \"{}\"; it should be a font in hex, or - for the package's own", lines[font_line]));
    if (is_font_line(lines[kind_line])) std::swap(lines[font_line], lines[kind_line]);
  }
  package.font = parse_font_number(lines[font_line]);
  const std::optional<bool> fanfare = says_fanfare(lines[kind_line]);
  package.fanfare = fanfare.value_or(false);
  package.tells_kind = fanfare.has_value();
  // Where the kind was left out, the groups have moved up into its line.
  if (!fanfare) package.groups = words_of(lines[kind_line], ",");
  std::ranges::move(words_of(lines[groups_line], ","), std::back_inserter(package.groups));
  std::erase(package.groups, "-");  // people's way to say "none"
  for (const std::string_view line : std::span(lines).subspan(label_lines)) {
    if (!line.empty()) package.other_lines.emplace_back(line);
  }
}

}  // namespace

std::vector<std::string> words_of(std::string_view text, std::string_view separators) {
  std::vector<std::string> words;
  for (const std::string_view word : split(text, separators)) {
    if (!trim(word).empty()) words.emplace_back(trim(word));
  }
  return words;
}

std::optional<std::uint32_t> parse_unsigned(std::string_view text, int base) {
  const std::optional<std::int64_t> number = parse_integer(trim(text), base);
  return number && *number >= 0 ? std::optional<std::uint32_t>(*number) : std::nullopt;
}

std::optional<int> parse_font_number(std::string_view text) {
  const std::optional<std::uint32_t> number = parse_unsigned(text, 16);
  return number && *number <= UINT8_MAX ? std::optional<int>(*number) : std::nullopt;
}

std::optional<Slot> parse_slot(std::string_view kind, std::string_view index) {
  const std::optional<std::uint32_t> number = parse_unsigned(index, 10);
  if (!number || *number > UINT16_MAX) return std::nullopt;
  const std::string name = lower(trim(kind));
  if (name == "inst") return Slot{Slot::Kind::instrument, static_cast<int>(*number)};
  if (name == "drum") return Slot{Slot::Kind::drum, static_cast<int>(*number)};
  return name == "sfx" ? std::optional(Slot{Slot::Kind::effect, static_cast<int>(*number)}) : std::nullopt;
}

SampleRegion parse_region(std::string_view name) {
  if (same_letters(trim(name), "low")) return SampleRegion::low;
  return same_letters(trim(name), "high") ? SampleRegion::high : SampleRegion::middle;
}

std::optional<PackageSample> parse_sample_line(std::string_view line) {
  const std::vector<std::string_view> fields = split(line, ":");
  if (fields.size() == 3) {
    if (const auto marker = parse_unsigned(fields[2], 16))
      return PackageSample{.name = std::string(trim(fields[1])), .address = *marker};
  } else if (fields.size() == 5) {
    if (const auto slot = parse_slot(fields[1], fields[2]))
      return PackageSample{.name = std::string(trim(fields[4])), .slot = slot, .region = parse_region(fields[3])};
  }
  return std::nullopt;
}

std::vector<PackageSample> read_meta(ByteView bytes, Package& package) {
  const std::string text = decode_text(bytes);
  std::vector<std::string_view> labels;
  std::vector<PackageSample> samples;
  int number = 0;
  for (const std::string_view line : split_lines(text)) {
    ++number;
    if (number == 1 || !is_sample_line(line)) {
      labels.push_back(trim(line));
    } else if (std::optional<PackageSample> sample = parse_sample_line(line)) {
      samples.push_back(*std::move(sample));
    } else {
      package.add_damage(fmt::format("line {} of the .meta should read ZSOUND:file:address", number));
    }
  }
  read_labels(std::move(labels), package);
  return samples;
}

std::string write_meta(const Package& package) {
  const std::string font =
      package.own_font ? std::string(own_font_mark) : fmt::format("0x{:02X}", package.font.value_or(0));
  std::string text = fmt::format("{}\n{}\n{}\n{}\n", printable(package.title), font,
                                 package.fanfare ? "fanfare" : "bgm", printable(join(package.groups, ",")));
  for (const std::string& line : package.other_lines) text += line + "\n";
  if (!package.own_font) return text;
  for (const PackageSample& sample : package.own_font->samples)
    text += fmt::format("ZSOUND:{}:{:08X}\n", sample.name, sample.address);
  return text;
}

}  // namespace reprise
