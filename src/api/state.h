// What the public classes hide.
#pragma once

#include <algorithm>

#include "base/unicode.h"
#include "container/loader.h"
#include "playback/playback.h"
#include "reprise/reprise.hpp"

namespace reprise {

struct Session::State {
  Host host;
  OpenOptions options;
  Supplies supplies;
};

struct Album::State {
  std::shared_ptr<const Session::State> session;
  std::string path;
  std::vector<FoundSong> songs;
  std::vector<Entry> entries;
};

struct Song::State {
  std::shared_ptr<const Album::State> album;
  std::size_t index;
  std::string label;  // for messages
  std::shared_ptr<const Sequence> sequence;
  SongInfo info;

  const FoundSong& found() const { return album->songs[index]; }
  const Album::Entry& entry() const { return album->entries[index]; }
  bool has_substitutes() const {
    return std::ranges::any_of(info.instruments, [](const InstrumentInfo& each) { return !each.substitute.empty(); });
  }
};

struct Player::State {
  Playback playback;
};

/// For the API's free functions.
struct detail::Access {
  static const Session::State& of(const Session& session) { return *session.state_; }
  static const Album::State& of(const Album& album) { return *album.state_; }
  static const Song::State& of(const Song& song) { return *song.state_; }
  static Session session(std::shared_ptr<const Session::State> state) { return Session(std::move(state)); }
  static Album album(Album::State state) { return Album(std::make_shared<Album::State>(std::move(state))); }
};

inline const FoundSong& found_of(const Song& song) { return detail::Access::of(song).found(); }

/// Messages quote files, so they are cleaned as they leave the library.
template <class T>
Result<T> for_user(Result<T> result) {
  if (!result) result.error().message = printable_lines(result.error().message);
  return result;
}

inline std::vector<std::string> for_user(std::vector<std::string> lines) {
  for (std::string& line : lines) line = printable(line);
  return lines;
}

}  // namespace reprise
