#include "container/package/tidy.h"

#include <set>

#include "base/crc32.h"
#include "base/files.h"
#include "base/strings.h"
#include "base/writer.h"
#include "container/package/ascii.h"
#include "container/package/categories.h"
#include "container/package/markers.h"
#include "container/package/members.h"
#include "container/package/meta.h"

namespace reprise {
namespace {

using audioseq::Game;

/// The extensions by which a randomizer, or Reprise, would take a stranger for a part of the song.
constexpr std::array part_extensions{".seq",  ".zseq",     ".aseq",      ".com",    ".meta",  ".zbank",
                                     ".bank", ".bankmeta", ".zbankmeta", ".zsound", ".sound", ".formmask"};

bool could_pass_for_a_part(const std::string& name, Game game) {
  const std::string lowered = lower(name);
  const auto ends_so = [&](std::string_view extension) { return lowered.ends_with(extension); };
  if (std::ranges::any_of(part_extensions, ends_so)) return true;
  // MMR looks for these anywhere in a name.
  const auto has = [&](std::string_view part) { return contains(base_name(lowered), part); };
  return game == Game::mm &&
         (has(".seq") || has(".zseq") || has(".aseq") || has(".zsound") || lowered == "categories.txt");
}

/// Without the steps that would lead out of the folder that it is unzipped into.
std::string contained_path(std::string_view path) {
  std::vector<std::string> steps;
  for (const std::string_view step : split(path, "/\\")) {
    if (!step.empty() && step != "." && step != "..") steps.emplace_back(step);
  }
  return steps.empty() ? "unnamed" : join(steps, "/");
}

/// Empty unless more than half of the characters have a spelling.
std::string readable_ascii(std::string_view text) {
  const auto begins_character = [](unsigned char byte) { return (byte & 0xC0) != 0x80; };
  std::string ascii = to_ascii(text);
  return 2 * std::ssize(ascii) > std::ranges::count_if(trim(text), begins_character) ? ascii : "";
}

std::string plain_title(std::string_view title, std::string_view file_name) {
  std::string plain = readable_ascii(title);
  if (plain.empty()) plain = readable_ascii(file_name);
  // OoTR loses one of two equal titles, so those of which nothing is left must still differ.
  if (plain.empty()) return fmt::format("Untitled {:08X}", crc32(as_bytes(title)));
  // To OoTR, this title means silence, and this beginning a sample.
  constexpr std::string_view sample_mark = "ZSOUND:";
  if (plain == "None") return "None.";
  return plain.starts_with(sample_mark) ? "Zsound:" + plain.substr(sample_mark.size()) : plain;
}

class Tidier {
 public:
  Tidier(Package& package, std::string_view name) : package_(&package), name_(name) {}

  Result<Warnings> run() && {
    for (const std::string& what : std::exchange(package_->left_out, {})) note("there is no place for {}", what);
    if (package_->game == Game::mm) {
      complete_categories();
    } else {
      tidy_meta();
      pad_sequence();
    }
    if (package_->own_font) {
      TRY_TO(tidy_font(*package_->own_font));
      name_samples(*package_->own_font);
    }
    name_strangers();
    return std::move(changes_);
  }

 private:
  template <class... Args>
  void note(fmt::format_string<Args...> format, Args&&... args) {
    changes_.push_back(fmt::format(format, std::forward<Args>(args)...));
  }

  void complete_categories() {
    const std::vector<std::string> missing = missing_categories(*package_);
    if (missing.empty()) return;
    if (package_->groups.empty()) {
      note("it had no categories, and is given {}", join(missing, ","));
    } else {
      note("category {} is added, since OoTR and OoTMM know a fanfare only by 8, 9 or 10", join(missing, ","));
    }
    package_->groups.insert(package_->groups.begin(), missing.begin(), missing.end());
  }

  void respell(std::string& text, const std::string& plain) {
    if (plain != text) note("\"{}\" is written \"{}\", so that every randomizer reads it alike", text, plain);
    text = plain;
  }

  void tidy_meta() {
    respell(package_->title, plain_title(package_->title, name_));
    // A colon could make the line of groups pass for a sample's.
    for (std::string& group : package_->groups) respell(group, to_ascii(with_replaced(group, ":", ' ')));
    for (std::string& line : package_->other_lines) respell(line, to_ascii(line));
    std::erase(package_->groups, "");
  }

  void pad_sequence() {
    if (package_->sequence.size() >= shortest_sequence) return;
    package_->sequence.resize(shortest_sequence);
    note("zeros are added after the sequence, since OoTR refuses one of under {} bytes", shortest_sequence);
  }

  Result<> tidy_font(PackageFont& font) {
    if (font.bytes.size() % font_alignment != 0) note("the font is padded to a multiple of {} bytes", font_alignment);
    BigWriter(font.bytes).align(font_alignment);
    const std::uint8_t policy = cache_policy_for(package_->fanfare);
    if (font.header.cache_policy != policy)
      note("the font's cache policy is now {}, as {} needs", policy, package_->fanfare ? "a fanfare" : "music");
    font.header.cache_policy = policy;
    TRY(const auto renewed, renew_markers(font, package_->game == Game::mm ? Renew::unsafe : Renew::shared));
    if (!renewed.empty()) note("new markers in the font stand for {}", join(renewed));
    return {};
  }

  /// In an .mmrs the name carries the marker. In an .ootrs it is a field of a line of ASCII.
  bool is_readable(const PackageSample& sample) const {
    const std::string& name = sample.name;
    if (!name.ends_with(".zsound") || name != to_ascii(name) || contains(name, ":")) return false;
    if (package_->game != Game::mm) return true;
    const bool is_split_alike = std::ranges::count(name, '_') == 1 && std::ranges::count(name, '.') == 1;
    return is_split_alike && marker_in_name(name) == sample.address;
  }

  void name_samples(PackageFont& font) {
    for (PackageSample& sample : font.samples) {
      const bool can_stay = is_readable(sample) && !names_.contains(lower(sample.name));
      if (!can_stay) rename(sample.name, marked_name(sample.name, sample.address, sample.address));
      names_.insert(lower(sample.name));
    }
  }

  void name_strangers() {
    const auto is_litter = [](const Stranger& stranger) { return is_macos_litter(stranger.name); };
    if (const std::size_t count = std::erase_if(package_->strangers, is_litter); count > 0)
      note("what macOS added to the archive is left out ({})", count_of(count, "file"));
    for (Stranger& stranger : package_->strangers) {
      std::string name = contained_path(stranger.name);
      const std::string disguise = std::string(folder_part(name)) + with_replaced(base_name(name), ".", '_');
      if (could_pass_for_a_part(name, package_->game)) name = disguise + ".kept";
      for (int number = 2; names_.contains(lower(name)); ++number) name = fmt::format("{} {}.kept", disguise, number);
      if (name != stranger.name) rename(stranger.name, name);
      names_.insert(lower(name));
    }
  }

  void rename(std::string& name, const std::string& new_name) {
    note("{} is now named {}, so that no randomizer mistakes it", name, new_name);
    name = new_name;
  }

  Package* package_;
  std::string_view name_;
  Warnings changes_;
  std::set<std::string> names_;  // of samples and strangers, in lower case
};

}  // namespace

Result<std::vector<std::string>> parse_groups(Game game, std::span<const std::string> words) {
  std::vector<std::string> groups;
  for (const std::string& word : words_of(join(words), game == Game::mm ? ",- " : ",")) {
    const std::optional<std::string> group = game == Game::mm ? category_spelling(word) : word;
    if (!group)
      return fail("the categories of an .mmrs are hexadecimal numbers or names such as Fields, and \"{}\" is none",
                  word);
    if (std::ranges::find(groups, *group) == groups.end()) groups.push_back(*group);
  }
  return groups;
}

Warnings relabel(Package& package, std::optional<bool> fanfare, std::optional<std::vector<std::string>> groups) {
  if (!fanfare && !groups) return {};
  if (groups) package.groups = *std::move(groups);
  if (!fanfare && package.game == Game::mm && !package.groups.empty())
    fanfare = categories_mean_fanfare(package.groups);
  package.fanfare = fanfare.value_or(package.fanfare);
  package.tells_kind |= fanfare.has_value();
  if (package.game != Game::mm) return {};
  const std::vector<std::string> removed = remove_contradicting_categories(package);
  if (removed.empty()) return {};
  return {fmt::format("it is {}, so the categories for {} are left out: {}", package.fanfare ? "a fanfare" : "music",
                      package.fanfare ? "music" : "fanfares", join(removed, ","))};
}

Result<Warnings> tidy(Package& package, std::string_view name) { return Tidier(package, name).run(); }

std::string plain_stem(std::string_view stem) {
  std::string plain = with_replaced(to_ascii(stem), ":\\", '-');
  return plain.empty() || plain.starts_with('.') ? "song" + plain : plain;
}

}  // namespace reprise
