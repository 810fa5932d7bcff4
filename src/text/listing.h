// Lays out a disassembly. A family says what the bytes mean; labels, gaps, lines and columns are settled here.
#pragma once

#include <map>
#include <set>

#include "reprise/text.hpp"

namespace reprise::text {

struct Statement {
  enum class Shape : std::uint8_t {
    line,     // has a line to itself
    command,  // shares a line, set off by two spaces
    note,     // shares a line
  };

  int offset = 0;
  int size = 0;
  std::string text;          // each '@' stands for one of `targets`
  std::vector<int> targets;  // positions in the song
  std::string comment;
  Shape shape = Shape::line;
  int bar = 0;  // in which it first runs; 0 if it never does
  bool ends_block = false;
  int depth = 0;  // of the loops around it, for each of which it is indented
};

class Listing {
 public:
  /// The bytes before `first` are a header, which the family writes itself.
  Listing(ByteView bytes, int first) : bytes_(bytes), first_(first) {}

  /// False if it lies outside the song or on bytes that are taken, which are then told the first way only.
  bool add(Statement statement);
  /// For code that add() refused. Warns the reader of it, unless its bytes are told the same way already.
  void add_other_reading(const Statement& statement, std::string comment);
  /// The bytes from `offset` to the next statement or the end.
  int room_at(int offset) const;
  /// Proposes a label. The first for a place wins, and a number is added if another place has that name.
  void name(int offset, std::string_view wanted) { wanted_names_.try_emplace(offset, wanted); }
  /// A directive that marks a place. Where it cannot stand at that place, it is given the address as an operand.
  void add_heading(int offset, std::string directive) { headings_.emplace(offset, std::move(directive)); }
  /// Keeps `offset` at a multiple of `multiple` when the text is edited, if it is at one now.
  void keep_aligned(int offset, int multiple);

  /// The result has no map yet.
  Disassembly print(std::string preamble, const DisassemblyOptions& options) const;

 private:
  class Printer;

  int size() const { return static_cast<int>(bytes_.size()); }
  /// The start of the statement that `offset` lies in, or else `offset`.
  int anchor_of(int offset) const;

  ByteView bytes_;
  int first_;
  std::map<int, Statement> statements_;
  std::map<int, std::string> wanted_names_;
  std::multimap<int, std::string> headings_;
  std::map<int, int> alignments_;
  std::set<int> read_otherwise_;  // the bytes of those other readings
};

/// "0x01 0xFF".
std::string hex_bytes(ByteView bytes);

}  // namespace reprise::text
