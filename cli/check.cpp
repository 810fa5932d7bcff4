#include "commands.h"

namespace reprise::cli {

void add_check(CommandLine& /*line*/) {}

}  // namespace reprise::cli
