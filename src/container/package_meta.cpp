#include "container/package_meta.h"

#include <algorithm>

#include "base/strings.h"
#include "base/unicode.h"

namespace reprise {
namespace {

using audioseq::Slot;

/// The randomizer takes these categories for fanfares.
constexpr std::array fanfare_categories{0x8, 0x9, 0x10};

std::vector<std::string> words_of(std::string_view text, std::string_view separators) {
  std::vector<std::string> words;
  for (const std::string_view word : split(text, separators)) {
    if (!trim(word).empty()) words.emplace_back(trim(word));
  }
  return words;
}

std::optional<std::uint32_t> parse_address(std::string_view text, int base) {
  const std::optional<std::int64_t> number = parse_integer(lower(trim(text)), base);
  return number && *number >= 0 && *number <= UINT32_MAX ? std::optional<std::uint32_t>(*number) : std::nullopt;
}

std::optional<Slot> parse_slot(std::string_view kind, std::string_view index) {
  const std::optional<std::uint32_t> number = parse_address(index, 10);
  if (!number || *number > UINT16_MAX) return std::nullopt;
  const std::string name = lower(trim(kind));
  if (name == "inst") return Slot{Slot::Kind::instrument, static_cast<int>(*number)};
  if (name == "drum") return Slot{Slot::Kind::drum, static_cast<int>(*number)};
  return name == "sfx" ? std::optional(Slot{Slot::Kind::effect, static_cast<int>(*number)}) : std::nullopt;
}

int pitch_in_region(std::string_view region) {
  if (same_letters(trim(region), "low")) return 0;
  return same_letters(trim(region), "high") ? audioseq::pitch_count - 1 : -1;
}

/// "ZSOUND:file:address" or "ZSOUND:kind:index:region:file".
std::optional<PackageSample> parse_sample_line(std::string_view line) {
  const std::vector<std::string_view> fields = split(line, ":");
  if (fields.size() == 3) {
    if (const auto address = parse_address(fields[2], 16))
      return PackageSample{std::string(trim(fields[1])), {}, *address};
  } else if (fields.size() == 5) {
    if (const auto slot = parse_slot(fields[1], fields[2]))
      return PackageSample{std::string(trim(fields[4])), {}, 0, slot, pitch_in_region(fields[3])};
  }
  return std::nullopt;
}

std::string_view unquoted(std::string_view text) {
  text = trim(text);
  const bool is_quoted =
      text.size() >= 2 && text.front() == text.back() && (text.front() == '"' || text.front() == '\'');
  return is_quoted ? text.substr(1, text.size() - 2) : text;
}

}  // namespace

std::optional<int> parse_font_number(std::string_view text) {
  const std::optional<std::uint32_t> number = parse_address(text, 16);
  return number && *number <= UINT8_MAX ? std::optional<int>(*number) : std::nullopt;
}

std::vector<PackageSample> read_meta(ByteView bytes, Package& package) {
  const std::string text = decode_text(bytes);
  std::vector<std::string_view> lines;
  std::vector<PackageSample> samples;
  int number = 0;
  for (const std::string_view line : split_lines(text)) {
    ++number;
    if (number == 1 || !lower(trim(line)).starts_with("zsound")) {
      lines.push_back(trim(line));
    } else if (std::optional<PackageSample> sample = parse_sample_line(line)) {
      samples.push_back(*std::move(sample));
    } else {
      package.flaws.push_back(fmt::format("line {} of the .meta should read ZSOUND:file:address", number));
    }
  }
  // Blank lines before the title, unless the first stands for a title that was left out.
  while (lines.size() > 1 && lines.front().empty() && lines[1] != "-" && !parse_font_number(lines[1]))
    lines.erase(lines.begin());
  lines.resize(4);
  package.title = lines[0];
  package.font = parse_font_number(lines[1]);
  if (!package.font && lines[1] != "-")
    package.flaws.push_back(
        fmt::format("line 2 of the .meta is \"{}\"; it should be a font in hex, or - for the package's own", lines[1]));
  package.fanfare = same_letters(lines[2], "fanfare");
  package.groups = words_of(lines[3], ",");
  return samples;
}

std::vector<PackageSample> read_metadata(ByteView bytes, Package& package) {
  const std::string text = decode_text(bytes);
  std::vector<PackageSample> samples;
  std::string_view kind;
  for (const std::string_view line : split_lines(text)) {
    const std::size_t colon = std::min(line.find(':'), line.size());
    const std::string key = lower(unquoted(line.substr(0, colon)));
    const std::string_view value = unquoted(line.substr(std::min(colon + 1, line.size())));
    if (key == "game" && same_letters(value, "mm")) package.game = audioseq::Game::mm;
    if (key == "display name") package.title = value;
    if (key == "instrument set") package.font = parse_font_number(value);
    if (key == "song type") package.fanfare = same_letters(value, "fanfare");
    if (key == "music groups") package.groups = words_of(value, "[],");
    if (key.ends_with(".zsound"))
      samples.push_back({.name = std::string(unquoted(line.substr(0, colon))), .pitch = -1});
    if (samples.empty()) continue;
    if (key == "temp address") samples.back().address = parse_address(value, 10).value_or(0);
    if (key == "instrument type") kind = value;
    if (key == "list index") samples.back().slot = parse_slot(kind, value);
    if (key == "key region") samples.back().pitch = pitch_in_region(value);
  }
  return samples;
}

void read_categories(ByteView bytes, Package& package) {
  for (const std::string& word : words_of(decode_text(bytes), ",-;\r\n\t ")) {
    const std::optional<std::uint32_t> category = parse_address(word, 16);
    if (!category) {
      package.flaws.push_back(fmt::format("categories.txt holds \"{}\"; it should be hex numbers and commas", word));
      continue;
    }
    package.groups.push_back(fmt::format("{:X}", *category));
    package.fanfare |= std::ranges::find(fanfare_categories, *category) != fanfare_categories.end();
  }
}

std::string write_meta(const Package& package) {
  const std::string font = package.own_font ? "-" : fmt::format("0x{:02X}", package.font.value_or(0));
  std::string text = fmt::format("{}\n{}\n{}\n{}\n", printable(package.title), font,
                                 package.fanfare ? "fanfare" : "bgm", printable(join(package.groups, ",")));
  for (std::size_t i = 0; package.own_font && i < package.own_font->samples.size(); ++i)
    text += fmt::format("ZSOUND:{}:{:08X}\n", package.own_font->samples[i].name, package.own_font->samples[i].address);
  return text;
}

std::string write_categories(const Package& package) {
  if (!package.groups.empty()) return join(package.groups, ",");
  return package.fanfare ? "8" : "0,1,2,3,4,5,6";
}

}  // namespace reprise
