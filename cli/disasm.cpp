#include "commands.h"

namespace reprise::cli {

void add_disasm(CommandLine& /*line*/) {}

}  // namespace reprise::cli
