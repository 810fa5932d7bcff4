// Files and codecs, served by the object that src/core/host.ts gives the module.
#pragma once

#include "reprise/host.hpp"
#include "value.h"

namespace reprise::web {

Host browser_host();

Value file_value(const NamedBytes& file);

}  // namespace reprise::web
