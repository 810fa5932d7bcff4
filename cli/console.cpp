#include "console.h"

#include <algorithm>
#include <cmath>
#include <system_error>
#include <utility>

#include "platform.h"
#include "reprise/reprise.hpp"

namespace reprise::cli {
namespace {

constexpr std::string_view clear_line = "\r\x1B[K";

void write_error_stream(std::string_view text) { std::ignore = std::fwrite(text.data(), 1, text.size(), stderr); }

/// Of the character that this byte begins. From U+3000 to U+DFFF most are East Asian and wide.
int width_from(char byte) {
  const auto lead = static_cast<unsigned char>(byte);
  if (lead >= 0x80 && lead < 0xC0) return 0;
  return lead >= 0xE3 && lead != 0xEE ? 2 : 1;
}

}  // namespace

std::string clock_time(double seconds, bool tenths) {
  const auto all = static_cast<std::int64_t>(tenths ? std::round(seconds * 10) : seconds * 10);
  return fmt::format("{}:{:02}{}", all / 600, all / 10 % 60, tenths ? fmt::format(".{}", all % 10) : "");
}

int width_of(std::string_view text) {
  int width = 0;
  for (const char byte : text) width += width_from(byte);
  return width;
}

std::string fit(std::string_view text, int columns) {
  std::size_t size = 0;
  for (; size < text.size() && width_from(text[size]) <= columns; ++size) columns -= width_from(text[size]);
  return std::string(text.substr(0, size)) + std::string(std::max(columns, 0), ' ');
}

bool Console::print(std::string_view text) {
  const std::scoped_lock lock(mutex_);
  if (output_broken_) return false;
  if (std::exchange(bar_shown_, false)) write_error_stream(clear_line);
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) return true;
  // A reader that has seen enough, such as `head`, is no news to the user.
  if (errno != EPIPE)
    write_error_stream(fmt::format("error: standard output: {}\n", std::generic_category().message(errno)));
  failed_ = output_broken_ = true;
  return false;
}

void Console::write_message(std::string_view line) {
  const std::scoped_lock lock(mutex_);
  write_error_stream(fmt::format("{}{}\n", std::exchange(bar_shown_, false) ? clear_line : "", line));
}

void Console::note(std::string_view message) { write_message(safe_text(message)); }

void Console::notes(std::string_view lines) {
  for (std::size_t end = 0; end != std::string_view::npos; lines.remove_prefix(end + 1))
    note(lines.substr(0, end = lines.find('\n')));
}

void Console::warn(std::string_view label, std::string_view message) {
  note(fmt::format("warning: {}: {}", label, message));
}

void Console::error(std::string_view message) {
  failed_ = true;
  if (message.empty()) return;
  std::string lines = "error: ";
  for (std::size_t end = 0; end != std::string_view::npos; message.remove_prefix(end + 1)) {
    end = message.find('\n');
    lines += safe_text(message.substr(0, end)) + (end == std::string_view::npos ? "" : "\n");
  }
  write_message(lines);
}

void Console::progress(std::string_view what, double share) {
  constexpr int cells = 30;
  constexpr std::chrono::milliseconds pause(100);
  const std::scoped_lock lock(mutex_);
  const auto now = std::chrono::steady_clock::now();
  if (now - last_drawn_ < pause) return;
  last_drawn_ = now;
  if (!is_terminal(stderr)) return;
  const int full = std::clamp(static_cast<int>(share * cells), 0, cells);
  const std::string line =
      fmt::format("[{:#<{}}{: <{}}] {:3.0f}% {}", "", full, "", cells - full, 100 * share, safe_text(what));
  write_error_stream(fmt::format("{}{}", clear_line, fit(line, terminal_size().columns - 1)));
  bar_shown_ = true;
}

void Console::end_progress() {
  const std::scoped_lock lock(mutex_);
  if (std::exchange(bar_shown_, false)) write_error_stream(clear_line);
}

}  // namespace reprise::cli
