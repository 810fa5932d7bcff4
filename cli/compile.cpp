#include "commands.h"

namespace reprise::cli {

void add_compile(CommandLine& /*line*/) {}

}  // namespace reprise::cli
