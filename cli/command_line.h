// Declaring commands and their options. CLI11 does the parsing, behind this, so that all options are spelled,
// checked and explained alike.
#pragma once

#include "batch.h"

namespace reprise::cli {

/// A `name` is an option's spellings and then its value's placeholder, as in "-l,--loops N". Each option stores into a
/// variable that must live as long as the CommandLine: keep it in what the command's action captures.
class Command {
 public:
  Command& flag(const std::string& name, bool& value, const std::string& help);
  Command& text(const std::string& name, std::string& value, const std::string& help);
  /// Repeatable.
  Command& texts(const std::string& name, std::vector<std::string>& values, const std::string& help);
  /// In any letter case.
  Command& choice(const std::string& name, std::string& value, const std::vector<std::string>& choices,
                  const std::string& help);
  /// Decimal, or hexadecimal after "0x".
  Command& number(const std::string& name, int& value, int least, int most, const std::string& help);
  Command& number(const std::string& name, std::optional<int>& value, int least, int most, const std::string& help);
  /// Repeatable, or separated by commas.
  Command& numbers(const std::string& name, std::vector<int>& values, int least, int most, const std::string& help);
  Command& real(const std::string& name, std::optional<double>& value, double least, double most,
                const std::string& help);
  /// Makes the option added last mean `value` where no number follows it.
  Command& or_else(double value);
  /// The required "-o".
  Command& output(std::string& value, const std::string& help);

  /// These two qualify the option added last.
  Command& required();
  Command& excludes(const std::string& other);

  /// Adds INPUT... and the options for opening songs, and runs `action` on the songs found.
  void on_songs(std::function<void(const Batch&)> action);
  /// For commands whose input need not be songs. It adds the same options, but leaves opening to `action`.
  /// If `selects_song` is false there is no "--song", so the command may have its own.
  void on_inputs(const std::string& input_name, const std::string& help, bool selects_song,
                 std::function<void(const InputOptions&, Console&)> action);

 private:
  friend class CommandLine;
  struct State;
  explicit Command(State& state) : state_(&state) {}
  State* state_;
};

class CommandLine {
 public:
  CommandLine();
  CommandLine(const CommandLine&) = delete;
  CommandLine& operator=(const CommandLine&) = delete;
  ~CommandLine();

  Command add(const std::string& name, const std::string& summary, const std::string& example);
  /// Returns the exit code.
  int run(std::vector<std::string> arguments);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

std::vector<std::string> dialect_names();
bool is_akao(const std::string& dialect);

}  // namespace reprise::cli
