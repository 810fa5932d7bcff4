// Holds the driver to what the retail drivers did with the songs in tests/akao/probes.
#pragma once

#include <string>
#include <vector>

#include "akao/dialect.h"

namespace reprise::test {

/// Such as "ff7/adsr".
std::vector<std::string> akao_probes();

/// The dialect of the driver that a probe's logs come from.
const akao::Dialect& dialect_of_probe(const std::string& probe);

/// Plays the probe by the rules of `dialect`. Returns where it first departs from the logs, or "" if it does not.
std::string departure_from_logs(const std::string& probe, const akao::Dialect& dialect);

}  // namespace reprise::test
