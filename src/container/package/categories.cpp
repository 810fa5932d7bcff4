#include "container/package/categories.h"

#include <algorithm>

#include "base/strings.h"
#include "container/package/category_names.h"
#include "container/package/meta.h"

namespace reprise {
namespace {

std::optional<std::uint32_t> number_named(std::string_view word, std::span<const CategoryName> categories) {
  const auto is_it = [&](const CategoryName& category) { return same_letters(category.name, word); };
  const auto found = std::ranges::find_if(categories, is_it);
  return found == categories.end() ? std::nullopt : std::optional<std::uint32_t>(found->number);
}

bool is_for_fanfares(const std::string& category) {
  const std::int64_t number = parse_integer(category, 16).value_or(0);
  return std::ranges::find(fanfare_categories, number, &CategoryName::number) != fanfare_categories.end();
}

}  // namespace

std::optional<std::string> category_spelling(std::string_view word) {
  std::optional<std::uint32_t> number = parse_unsigned(word, 16);
  if (!number) number = number_named(trim(word), music_categories);
  if (!number) number = number_named(trim(word), fanfare_categories);
  return number ? std::optional(fmt::format("{:X}", *number)) : std::nullopt;
}

bool is_fanfare_group(std::string_view category) { return category == "8" || category == "9" || category == "10"; }

bool categories_mean_fanfare(std::span<const std::string> categories) {
  if (std::ranges::any_of(categories, is_fanfare_group)) return true;
  return !categories.empty() && std::ranges::all_of(categories, is_for_fanfares);
}

void read_categories(std::string_view text, Package& package) {
  for (const std::string& word : words_of(text, ",-;\r\n\t ")) {
    if (const std::optional<std::string> category = category_spelling(word)) {
      package.groups.push_back(*category);
    } else if (package.left_out.empty()) {
      package.flaws.push_back(fmt::format("its categories hold \"{}\"; they should be hex numbers and commas", word));
      package.left_out.push_back(fmt::format("\"{}\" and any other word that is no category", word));
    }
  }
  package.fanfare = categories_mean_fanfare(package.groups);
}

std::vector<std::string> remove_contradicting_categories(Package& package) {
  std::vector<std::string> removed;
  for (std::string& category : std::exchange(package.groups, {})) {
    const bool suits = is_for_fanfares(category) == package.fanfare;
    (suits ? package.groups : removed).push_back(std::move(category));
  }
  return removed;
}

std::vector<std::string> missing_categories(const Package& package) {
  if (package.fanfare && std::ranges::none_of(package.groups, is_fanfare_group)) return {"8"};
  // Everywhere but in fights with bosses and in cutscenes.
  if (package.groups.empty()) return {"0", "1", "2", "3", "4", "5", "6"};
  return {};
}

}  // namespace reprise
