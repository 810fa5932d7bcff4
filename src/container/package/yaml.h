// The part of YAML that packages use: block and flow collections, the five styles of scalar, and comments. JSON is
// within it. Anchors, tags, explicit keys and second documents are refused. Debian has no YAML library that builds as
// WebAssembly; tests/cli/test_package_yaml.py holds this reader against PyYAML.
#pragma once

#include "base/result.h"

namespace reprise::yaml {

struct Node {
  enum class Kind : std::uint8_t { null, scalar, list, map };

  Kind kind = Kind::null;
  int line = 0;
  std::string text;  // of a scalar. Numbers stay text, for whoever knows what the key means
  std::vector<Node> children;
  std::string key;  // if it is a child of a map
};

/// `text` is UTF-8. A failure begins with its line.
Result<Node> parse(std::string_view text);

}  // namespace reprise::yaml
