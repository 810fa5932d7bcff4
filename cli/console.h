// Results go to standard output; messages and progress go to standard error.
#pragma once

#include <fmt/core.h>

#include <atomic>
#include <chrono>
#include <mutex>

#include "reprise/result.hpp"

namespace reprise::cli {

template <class... Args>
tl::unexpected<Error> fail(fmt::format_string<Args...> format, Args&&... args) {
  return tl::unexpected(Error{fmt::format(format, std::forward<Args>(args)...)});
}

/// "3:07" or "3:07.2".
std::string clock_time(double seconds, bool tenths = false);
/// The first `columns` columns of UTF-8 text, padded with spaces.
std::string fit(std::string_view text, int columns);
int width_of(std::string_view text);

/// Safe to share between threads.
class Console {
 public:
  /// False if standard output is closed or full, which is reported once.
  bool print(std::string_view text);
  void note(std::string_view message);
  /// The same for a message of several lines.
  void notes(std::string_view lines);
  void warn(std::string_view label, std::string_view message);
  /// Makes the program exit with 1. An empty message is one that has been shown already.
  void error(std::string_view message);
  /// A mistake in the call itself, which makes it exit with 2.
  void misuse(std::string_view message) {
    misused_ = true;
    error(message);
  }

  /// Draws a bar if standard error is a terminal.
  void progress(std::string_view what, double share);
  void end_progress();

  bool failed() const { return failed_; }
  bool misused() const { return misused_; }

 private:
  void write_message(std::string_view line);

  std::mutex mutex_;
  std::chrono::steady_clock::time_point last_drawn_ = std::chrono::steady_clock::now();
  bool bar_shown_ = false;
  bool output_broken_ = false;
  std::atomic<bool> misused_ = false;
  std::atomic<bool> failed_ = false;
};

}  // namespace reprise::cli
