#include "names.h"

#include <fmt/core.h>

#include "platform.h"

namespace reprise::cli {

std::string extension_of(const std::string& path) { return lower_case(to_utf8(to_path(path).extension())); }

std::string without_extension(const std::string& path) {
  return path.substr(0, path.size() - extension_of(path).size());
}

std::string lower_case(std::string text) {
  for (char& letter : text) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  return text;
}

std::string stem_path(const std::string& path, int track) {
  return fmt::format("{}.track{:02}{}", without_extension(path), track, extension_of(path));
}

std::string UniqueNames::claim(const std::string& wanted) {
  std::string name = wanted;
  for (int copy = 2; !taken_.insert(lower_case(name)).second; ++copy) name = fmt::format("{} ({})", wanted, copy);
  return name;
}

}  // namespace reprise::cli
