#include <algorithm>

#include "commands.h"
#include "platform.h"

int main(int argc, char** argv) {
  using namespace reprise::cli;
  try {
    prepare_process();
    const std::vector<std::string> arguments = utf8_arguments(argc, argv);
    CommandLine line;
    for (const CommandEntry& entry : commands) {
      const Command command = line.add(entry.name, entry.summary, entry.example);
      // Declaring the options of all would add a millisecond to every start.
      if (std::ranges::count(arguments, entry.name) > 0) entry.declare(command);
    }
    return line.run(arguments);
  } catch (const std::exception& error) {
    Console().error(error.what());
    return 1;
  }
}
