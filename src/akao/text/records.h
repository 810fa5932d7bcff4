// Drum entries and key zones as text: `instrument=3 key=o5c pan=64`. One list of fields serves both directions.
#pragma once

#include "akao/song.h"
#include "text/assembler.h"

namespace reprise::akao {

struct Field {
  std::string_view name;
  int first_bit;
  int bits;
  int usual;  // when the text leaves it out
  bool is_key = false;
};

using Record = std::span<const Field>;

Record drum_record(const Dialect& dialect);
Record zone_record();

/// What ends a list of zones unless the text says otherwise.
Bytes usual_zones_end(const Dialect& dialect);
/// A late song's slot that has no zones.
constexpr int unused_slot = 0xFFFF;

std::string spell_record(Record record, ByteView bytes);
/// Reads fields to the end of the line.
void assemble_record(Record record, text::Parser& in, text::Output& out);
/// A key by name or number.
int read_key(text::Parser& in, std::string_view what, int most);

}  // namespace reprise::akao
