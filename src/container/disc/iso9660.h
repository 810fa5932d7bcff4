// The file system of a CD.
#pragma once

#include "reprise/host.hpp"

namespace reprise::disc {

/// A named stretch of a disc.
struct Extent {
  std::string path;
  std::uint64_t start = 0;
  std::uint64_t size = 0;

  std::uint64_t end() const { return start + size; }
};

struct Volume {
  std::string name;
  std::vector<Extent> files;  // in the disc's order; none overlaps another
};

bool has_volume(const File& sectors);

/// As much as can be read: the files of a damaged folder are left out, and a scan of the sectors still finds them.
Volume read_volume(const File& sectors);

}  // namespace reprise::disc
