// Cue sheets: the text that names a disc's tracks and their files.
#pragma once

#include "base/result.h"
#include "reprise/host.hpp"

namespace reprise::disc {

/// The path of the file that holds the data track of the sheet at `path`.
Result<std::string> data_file_of_cue(const FileSystem& files, const std::string& path, const File& sheet,
                                     const Codecs& codecs);

}  // namespace reprise::disc
