// Map files: which slot each program and drum key plays.
#pragma once

#include "compile/backend.h"

namespace reprise::compiler {

/// A program, or one key of a drum kit, as the input numbers it.
struct Source {
  bool is_drum = false;
  int number = 0;

  auto operator<=>(const Source&) const = default;
};

struct InstrumentMap {
  std::map<Source, Target> targets;
  std::optional<int> font;  // whose slots those are, where the compiler chose it
};

std::string spelling_of(Source source);
std::string spelling_of(const Target& target, const Traits& traits);

Result<InstrumentMap> read_instrument_map(ByteView file, const Traits& traits);
std::string write_instrument_map(std::span<const InstrumentChoice> choices, std::optional<int> font);

}  // namespace reprise::compiler
