// A song's header as directives, both ways.
#pragma once

#include "akao/song.h"
#include "text/assembler.h"

namespace reprise::akao {

/// FF7 copies a song in whole words, and the later drivers' tables are read as such.
constexpr int song_alignment = 4;

/// The lines for all that the assembler cannot work out.
std::string spell_header(const Song& song);

/// Gathers the header's directives, and writes it once the rest of the song is known.
class HeaderWriter {
 public:
  /// `source` tells how many tracks there are, and so how long the header is.
  HeaderWriter(const Dialect& dialect, std::string_view source);

  int size() const { return static_cast<int>(bytes_.size()); }
  std::vector<std::string_view> names() const;
  /// False if `word` is no directive of the header.
  bool read(const text::Word& word, text::Parser& in, int position);
  /// Where the last `.drums` stood.
  std::optional<int> drum_table() const { return drum_table_; }
  void finish(text::Parser& in, text::Output& out);

 private:
  void read_track(text::Parser& in, int position);
  void read_table(text::Parser& in, int field, int position);
  void read_date(text::Parser& in);
  void read_other_bytes(text::Parser& in);

  const Dialect* dialect_;
  HeaderFields fields_;
  Bytes bytes_;
  std::map<int, text::Address> starts_;
  std::optional<int> drum_table_;
  bool padded_ = true;
};

}  // namespace reprise::akao
