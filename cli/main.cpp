#include "commands.h"
#include "platform.h"

int main(int argc, char** argv) {
  using namespace reprise::cli;
  try {
    prepare_process();
    CommandLine line;
    for (const auto add : {add_info, add_play, add_render, add_midi, add_extract, add_disasm, add_asm, add_compile,
                           add_check, add_level, add_patch, add_trace})
      add(line);
    return line.run(utf8_arguments(argc, argv));
  } catch (const std::exception& error) {
    Console().error(error.what());
    return 1;
  }
}
