// How Reprise reports failure. See reprise.hpp for the contract.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <tl/expected.hpp>
#include <vector>

#include "reprise/export.h"

namespace reprise {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

/// Why something could not be done: UTF-8 text that names the file, the place and the remedy.
struct Error {
  std::string message;
  /// The file is not damaged but simply holds no song, like most files in a folder.
  bool no_songs = false;
};

template <class T = void>
using Result = tl::expected<T, Error>;

/// A file in memory.
struct NamedBytes {
  std::string name;
  Bytes bytes;
};

}  // namespace reprise
