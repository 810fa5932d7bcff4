#include "commands.h"

namespace reprise::cli {

void add_asm(CommandLine& /*line*/) {}

}  // namespace reprise::cli
