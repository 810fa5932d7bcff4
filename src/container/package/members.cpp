#include "container/package/members.h"

#include <algorithm>

#include "base/files.h"
#include "base/strings.h"

namespace reprise {

std::string_view folder_part(std::string_view path) { return path.substr(0, path.find_last_of("/\\") + 1); }

std::string base_name(std::string_view path) { return std::string(path.substr(folder_part(path).size())); }

std::string base_stem(std::string_view path) { return stem_of(base_name(path)); }

std::string_view after_last_underscore(std::string_view stem) { return stem.substr(stem.rfind('_') + 1); }

bool is_macos_litter(std::string_view path) {
  const std::string name = base_name(path);
  return name.starts_with("._") || name == ".DS_Store";
}

Members with_extension(std::span<const NamedBytes> members, std::initializer_list<std::string_view> extensions) {
  Members found;
  for (const NamedBytes& member : members) {
    const bool matches = std::ranges::find(extensions, extension_of(member.name)) != extensions.end();
    if (matches && !is_macos_litter(member.name)) found.push_back(&member);
  }
  const auto depth = [](const NamedBytes* member) {
    return std::ranges::count_if(member->name, [](char c) { return c == '/' || c == '\\'; });
  };
  std::ranges::stable_sort(found, {}, depth);
  return found;
}

const NamedBytes* namesake(const Members& members, std::string_view path) {
  const std::string stem = base_stem(path);
  const NamedBytes* elsewhere = nullptr;
  for (const NamedBytes* member : members) {
    if (!same_letters(base_stem(member->name), stem)) continue;
    if (folder_part(member->name) == folder_part(path)) return member;
    if (elsewhere == nullptr) elsewhere = member;
  }
  return elsewhere;
}

const NamedBytes* namesake_or_first(const Members& members, std::string_view path) {
  const NamedBytes* same = namesake(members, path);
  return same != nullptr || members.empty() ? same : members.front();
}

}  // namespace reprise
