// The commands. Each has a file of its own, with its options.
#pragma once

#include "command_line.h"

namespace reprise::cli {

void add_info(CommandLine& line);
void add_play(CommandLine& line);
void add_render(CommandLine& line);
void add_midi(CommandLine& line);
void add_extract(CommandLine& line);
void add_disasm(CommandLine& line);
void add_asm(CommandLine& line);
void add_compile(CommandLine& line);
void add_check(CommandLine& line);
void add_level(CommandLine& line);
void add_patch(CommandLine& line);
void add_trace(CommandLine& line);

}  // namespace reprise::cli
