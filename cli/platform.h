// All that the program needs of the operating system beyond standard C++.
#pragma once

#include <cstdio>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace reprise::cli {

/// Catches Ctrl-C, makes a closed pipe or a full disk an error instead of a signal, and makes output binary.
void prepare_process();
/// True once the user has asked the program to stop.
bool interrupted();

/// The arguments in UTF-8, without the program's name.
std::vector<std::string> utf8_arguments(int argc, char** argv);
std::filesystem::path to_path(const std::string& utf8);
std::string to_utf8(const std::filesystem::path& path);
/// Fails if the file exists.
std::FILE* create_file(const std::filesystem::path& path);

bool is_terminal(std::FILE* stream);

struct TerminalSize {
  int columns = 80;
  int rows = 24;
};
TerminalSize terminal_size();

/// While it lives, keys arrive at once and are not echoed.
class Keyboard {
 public:
  /// Arrow keys come as these; all others as their character.
  enum Arrow : std::uint16_t { up = 0x100, down, right, left };

  Keyboard();
  Keyboard(const Keyboard&) = delete;
  Keyboard& operator=(const Keyboard&) = delete;
  ~Keyboard();

  std::optional<int> wait_for_key(int milliseconds);

 private:
  struct Saved;
  std::unique_ptr<Saved> saved_;
};

/// A function of a shared library, which is loaded on first use; null if that is not installed.
void* find_function(const char* library, const char* name);

}  // namespace reprise::cli
