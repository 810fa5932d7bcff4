// What `--json` prints.
#pragma once

#include <nlohmann/json.hpp>

#include "batch.h"

namespace reprise::cli {

using Json = nlohmann::ordered_json;

/// In ASCII, so that no title can drive a terminal.
inline std::string one_line(const Json& json) { return json.dump(-1, ' ', true, Json::error_handler_t::replace); }

/// Prints `{"songs": [...]}` with the line that `work` gives for each song, as they come.
inline void print_json_songs(const Batch& batch, const Batch::Work& work) {
  Console& console = batch.console();
  console.print("{\"songs\": [");
  const char* separator = "\n";
  batch.run(work, [&](const std::string& song) { console.print(std::exchange(separator, ",\n") + song); });
  console.print("\n]}\n");
}

}  // namespace reprise::cli
