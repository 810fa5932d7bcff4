// The Host of programs that run on an operating system.
#pragma once

#include "reprise/host.hpp"

namespace reprise {

std::shared_ptr<const FileSystem> make_disk();
std::shared_ptr<const Codecs> make_system_codecs();

}  // namespace reprise
