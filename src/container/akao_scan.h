// Finds AKAO songs and sample sets anywhere in a run of bytes.
#pragma once

#include <map>
#include <set>

#include "container/contents.h"

namespace reprise {

/// Gathers blocks from any number of places, each song and set once, and pairs them.
class AkaoScan {
 public:
  /// Where some bytes come from.
  struct Place {
    std::string name;            // of their file
    std::uint64_t offset = 0;    // in that file
    std::uint64_t position = 0;  // in the whole input: sets are paired with the songs nearest to them
    bool is_resident = false;    // a set here is loaded for all songs
    std::string title;           // for a song that starts the file
  };

  /// Told each step's size. An error stops the scan.
  using Progress = std::function<Result<>(std::uint64_t)>;

  void scan(ByteView bytes, const Place& place);
  /// Reads that stretch of `file` piece by piece.
  Result<> scan(const std::shared_ptr<const File>& file, std::uint64_t start, std::uint64_t size, const Place& place,
                const Progress& progress);
  /// A file compressed as FF7's are. False if it is not, or holds no song.
  bool scan_packed(ByteView bytes, const Place& place);
  void add_set(akao::SampleSet set, std::uint64_t position);

  /// `dialect` is that of the game, if known.
  Contents finish(const akao::Dialect* dialect) &&;
  std::vector<std::uint64_t> song_positions() const;

 private:
  struct Spot {
    std::string file;
    std::uint64_t start = 0;
    std::uint64_t end = 0;

    std::uint64_t gap_to(const Spot& other) const {
      return std::max(start, other.start) - std::min({end, other.end, std::max(start, other.start)});
    }
  };

  struct FoundSet {
    std::shared_ptr<akao::SampleSet> set;
    std::vector<Spot> copies;
    bool is_resident = false;
    bool is_claimed = false;  // a song names it as its own
    /// Past the memory budget a set's samples stay in their file, unless a song turns out to need them.
    std::shared_ptr<const File> unread_in;
    std::uint64_t unread_at = 0;

    void read_samples();
  };

  bool has_room() const;
  /// Takes the block that starts `bytes`, if it is a song or a set. Returns its size, or 0.
  std::size_t take_block(ByteView bytes, const Place& place, std::uint64_t at);
  std::size_t take_block(const std::shared_ptr<const File>& file, std::uint64_t start, std::uint64_t room,
                         const Place& place, std::uint64_t at);
  void take_song(ByteView song, const Place& place, std::uint64_t at);
  void take_set(ByteView block, const Place& place, std::uint64_t at);
  akao::SampleSets sets_for(std::size_t song);

  Contents contents_;
  std::vector<Spot> song_spots_;
  std::vector<FoundSet> sets_;
  std::set<std::uint64_t> song_identities_;
  std::map<std::uint64_t, std::size_t> set_by_identity_;
  std::size_t marks_ = 0;
  std::size_t songs_met_ = 0;
  std::size_t sample_bytes_ = 0;
};

/// Copies of a song differ in their id and date.
bool same_song(ByteView one, ByteView other);

/// The id in the header of a song that a scan has found.
int song_id_of(const FoundSong& song);

/// A song, a sample set, or any file with such blocks in it, compressed as FF7's are or not.
Result<Contents> read_akao_file(ByteView bytes, const std::string& name);

}  // namespace reprise
