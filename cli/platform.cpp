#include "platform.h"

#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <conio.h>
#include <fcntl.h>
#include <io.h>
#include <windows.h>
#else
#include <dlfcn.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>
#endif

namespace reprise::cli {
namespace {

/// A signal handler has no other way to reach the program.
std::atomic<bool>& stop_flag() {
  static constinit std::atomic<bool> flag{false};
  return flag;
}

void ask_to_stop(int number) {
  stop_flag() = true;
  std::ignore = std::signal(number, SIG_DFL);  // a second Ctrl-C ends the program at once
}

void catch_stop_signals() {
  for (const int number : {SIGINT, SIGTERM}) std::ignore = std::signal(number, ask_to_stop);
}

void sleep_for(int milliseconds) { std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds)); }

}  // namespace

bool interrupted() { return stop_flag(); }

std::filesystem::path to_path(const std::string& utf8) { return std::u8string(utf8.begin(), utf8.end()); }

std::string to_utf8(const std::filesystem::path& path) {
  const std::u8string text = path.generic_u8string();
  return {text.begin(), text.end()};
}

#ifdef _WIN32

void prepare_process() {
  catch_stop_signals();
  _setmode(_fileno(stdout), _O_BINARY);
  SetConsoleOutputCP(CP_UTF8);
  HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
  if (DWORD mode = 0; GetConsoleMode(console, &mode))
    SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

std::vector<std::string> utf8_arguments(int /*argc*/, char** /*argv*/) {
  int count = 0;
  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> arguments;
  for (int i = 1; i < count; ++i) arguments.push_back(to_utf8(wide[i]));
  LocalFree(wide);
  return arguments;
}

std::FILE* create_file(const std::filesystem::path& path) { return _wfopen(path.c_str(), L"w+bx"); }

bool is_terminal(std::FILE* stream) { return _isatty(_fileno(stream)) != 0; }

TerminalSize terminal_size() {
  CONSOLE_SCREEN_BUFFER_INFO info;
  if (!GetConsoleScreenBufferInfo(GetStdHandle(STD_ERROR_HANDLE), &info)) return {};
  return {info.srWindow.Right - info.srWindow.Left + 1, info.srWindow.Bottom - info.srWindow.Top + 1};
}

struct Keyboard::Saved {};
Keyboard::Keyboard() = default;
Keyboard::~Keyboard() = default;

std::optional<int> Keyboard::wait_for_key(int milliseconds) {
  if (!_kbhit()) {
    sleep_for(milliseconds);
    return std::nullopt;
  }
  const int key = _getch();
  if (key != 0 && key != 0xE0) return key;
  const std::size_t arrow = std::string_view("HPMK").find(static_cast<char>(_getch()));
  return arrow == std::string_view::npos ? std::nullopt : std::optional<int>(up + arrow);
}

void* find_function(const char* library, const char* name) {
  const HMODULE handle = LoadLibraryA(library);
  return handle == nullptr ? nullptr : reinterpret_cast<void*>(GetProcAddress(handle, name));
}

#else

void prepare_process() {
  catch_stop_signals();
  std::ignore = std::signal(SIGHUP, ask_to_stop);
  for (const int number : {SIGPIPE, SIGXFSZ}) std::ignore = std::signal(number, SIG_IGN);
}

std::vector<std::string> utf8_arguments(int argc, char** argv) { return {argv + std::min(argc, 1), argv + argc}; }

std::FILE* create_file(const std::filesystem::path& path) { return std::fopen(path.c_str(), "w+bx"); }

bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

TerminalSize terminal_size() {
  winsize size{};
  if (ioctl(STDERR_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return {};
  return {size.ws_col, size.ws_row};
}

struct Keyboard::Saved {
  termios settings;
};

Keyboard::Keyboard() {
  termios settings{};
  if (tcgetattr(STDIN_FILENO, &settings) != 0) return;
  saved_ = std::make_unique<Saved>(Saved{settings});
  settings.c_lflag &= ~static_cast<tcflag_t>(ICANON | ECHO);
  tcsetattr(STDIN_FILENO, TCSANOW, &settings);
}

Keyboard::~Keyboard() {
  if (saved_) tcsetattr(STDIN_FILENO, TCSANOW, &saved_->settings);
}

std::optional<int> Keyboard::wait_for_key(int milliseconds) {
  const auto next_byte = [](int patience) {
    pollfd input{STDIN_FILENO, POLLIN, 0};
    unsigned char byte = 0;
    return poll(&input, 1, patience) == 1 && read(STDIN_FILENO, &byte, 1) == 1 ? byte : -1;
  };
  if (!saved_) {
    sleep_for(milliseconds);
    return std::nullopt;
  }
  const int key = next_byte(milliseconds);
  if (key < 0) return std::nullopt;
  if (key != '\x1B' || next_byte(0) < 0) return key;
  const int letter = next_byte(0);
  return letter >= 'A' && letter <= 'D' ? std::optional<int>(up + letter - 'A') : std::nullopt;
}

void* find_function(const char* library, const char* name) {
  void* handle = dlopen(library, RTLD_LAZY);
  return handle == nullptr ? nullptr : dlsym(handle, name);
}

#endif

}  // namespace reprise::cli
