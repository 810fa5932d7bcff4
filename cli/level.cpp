#include "commands.h"

namespace reprise::cli {

void add_level(CommandLine& /*line*/) {}

}  // namespace reprise::cli
