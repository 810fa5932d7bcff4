#include "commands.h"

namespace reprise::cli {

void add_midi(CommandLine& /*line*/) {}

}  // namespace reprise::cli
