// What patching tells the user.
#pragma once

#include "base/result.h"

namespace reprise {

struct PatchLog {
  bool force = false;
  std::vector<std::string> notes;
  Warnings warnings;

  /// For what would go wrong in the unmodified game: an error, or if forced a warning.
  Result<> object(const std::string& objection) {
    if (!force) return fail("{}; --force writes it all the same", objection);
    warnings.push_back(objection);
    return {};
  }
};

}  // namespace reprise
