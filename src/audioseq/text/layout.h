// What each byte of a sequence is: the flow, followed on through its tables, and the data that it points to.
#pragma once

#include <map>

#include "audioseq/flow.h"

namespace reprise::audioseq {

struct Data {
  enum class Kind : std::uint8_t { envelope, filter, bytes, words, addresses, buffer };

  Kind kind;
  int size;  // at most; it ends earlier where something else begins
};

struct Layout {
  std::vector<Reached> code;  // the surest first
  std::map<int, Data> data;
};

Layout find_layout(const Dialect& dialect, ByteView bytes);

/// True if the next instruction uses P as an address, so that what this one loads into P is one.
bool loads_address(const Dialect& dialect, ByteView bytes, const Instruction& instruction);

}  // namespace reprise::audioseq
