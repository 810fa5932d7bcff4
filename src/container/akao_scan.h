// Finds AKAO songs and sample sets anywhere in a run of bytes.
#pragma once

#include <set>

#include "container/contents.h"

namespace reprise {

/// Gathers blocks from any number of places, each song and set once.
class AkaoScan {
 public:
  /// The most that one block can take up.
  static constexpr std::size_t largest_block = 0x90000;

  /// `base` orders the places: sets are paired with the songs nearest to them.
  void scan(ByteView bytes, std::uint64_t base, const std::string& place);
  /// Takes the block that starts `bytes`, if it is a song or a set. Returns its size, or 0.
  std::size_t take_block(ByteView bytes, std::uint64_t position, const std::string& place);
  void add_set(akao::SampleSet set, std::uint64_t position);

  /// `dialect` is that of the game, if known.
  Contents finish(const akao::Dialect* dialect) &&;
  const std::vector<std::uint64_t>& song_positions() const { return song_positions_; }

 private:
  Contents contents_;
  std::vector<std::uint64_t> song_positions_;
  std::vector<std::uint64_t> set_positions_;
  std::set<std::uint64_t> seen_;
};

/// A song, a sample set, or any file with such blocks in it, compressed as FF7's are or not.
Result<Contents> read_akao_file(ByteView bytes, const std::string& name);

}  // namespace reprise
