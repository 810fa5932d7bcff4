// Notices that a file has been saved.
#pragma once

#include <chrono>
#include <filesystem>
#include <utility>

#include "platform.h"

namespace reprise::cli {

class FileWatch {
 public:
  explicit FileWatch(const std::string& path) : path_(to_path(path)), told_(stamp()), seen_(told_) {}

  /// True once for each save, when the file has come to rest: editors empty it or move it away first.
  bool saved() {
    constexpr std::chrono::milliseconds pause(100);
    const auto now = std::chrono::steady_clock::now();
    if (now - looked_ < pause) return false;
    looked_ = now;
    const std::optional<Stamp> before = std::exchange(seen_, stamp());
    return seen_ && seen_ == before && std::exchange(told_, seen_) != seen_;
  }

 private:
  using Stamp = std::pair<std::filesystem::file_time_type, std::uintmax_t>;

  std::optional<Stamp> stamp() const {
    std::error_code error;
    const auto time = std::filesystem::last_write_time(path_, error);
    const std::uintmax_t size = error ? 0 : std::filesystem::file_size(path_, error);
    return error ? std::nullopt : std::optional(Stamp{time, size});
  }

  std::filesystem::path path_;
  std::optional<Stamp> told_;
  std::optional<Stamp> seen_;
  std::chrono::steady_clock::time_point looked_;
};

}  // namespace reprise::cli
