#include "commands.h"

namespace reprise::cli {

void add_extract(CommandLine& /*line*/) {}

}  // namespace reprise::cli
