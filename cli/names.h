// The names of output files. Paths are UTF-8.
#pragma once

#include <set>
#include <string>

namespace reprise::cli {

/// In lower case, with its dot.
std::string extension_of(const std::string& path);
std::string without_extension(const std::string& path);
std::string lower_case(std::string text);

/// Where one track's stem goes, beside `path`.
std::string stem_path(const std::string& path, int track);

/// Numbers the names that are taken already, in any letter case, since many disks ignore it.
class UniqueNames {
 public:
  std::string claim(const std::string& wanted);

 private:
  std::set<std::string> taken_;
};

}  // namespace reprise::cli
