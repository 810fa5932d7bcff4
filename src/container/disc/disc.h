// Finds every song and sample set of a PlayStation game.
#pragma once

#include "container/contents.h"

namespace reprise::disc {

/// Every PlayStation disc has this file at its root, so it stands for a disc that was copied to a folder.
constexpr std::string_view boot_file = "SYSTEM.CNF";

/// `sectors` is a disc's data, or one large file of a disc. It is never read whole.
Result<Contents> read_disc(const Input& input, const std::shared_ptr<const File>& sectors);

Result<Contents> read_copied_disc(const Input& input, const std::string& folder);

}  // namespace reprise::disc
