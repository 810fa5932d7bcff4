// What each byte of a sequence is: the flow, followed on through its tables, and the data that it points to.
#pragma once

#include <map>
#include <set>

#include "audioseq/flow.h"

namespace reprise::audioseq {

struct Data {
  /// `unknown` is a table whose use was not found.
  enum class Kind : std::uint8_t { envelope, filter, bytes, words, addresses, buffer, unknown };

  Kind kind;
  int size;  // at most; it ends earlier where something else begins
};

/// Its code is in the order found, the surest first.
struct Layout : Flow {
  std::map<int, Data> data;
  std::set<int> address_loads;  // the offsets of each `ldptr` whose operand is an address, not a number
};

Layout find_layout(const Dialect& dialect, ByteView bytes);

}  // namespace reprise::audioseq
