#include "commands.h"

namespace reprise::cli {

void add_patch(CommandLine& /*line*/) {}

}  // namespace reprise::cli
