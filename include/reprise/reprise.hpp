// Reprise: plays and converts sequenced game music.
//
//   auto session = reprise::Session::create();
//   auto album = session->open("song.psf");
//   auto song = album->song(0);
//   auto player = song->play();
//   while (std::size_t frames = player->render(buffer)) { ... }
//
// Errors     Nothing throws, unless memory runs out. What can fail returns a Result, whose message names the file,
//            the place and the remedy. What can go on in spite of damage does, and says so in its warnings.
// Text       All text, paths too, is UTF-8. Text from a file has no control characters left in it.
// Lifetimes  Every object keeps alive what it needs, and arguments are not kept after a call. Copies are cheap.
//            A reference returned lasts as long as the object that returned it.
// Threads    Session, Album and Song never change: any number of threads may share one. A Player belongs to one
//            thread at a time. Its render() neither allocates nor locks, so it may run in an audio callback.
// Results    The same input gives the same samples and bytes on every machine.
// Stability  Source written against this header keeps compiling and working in later releases. Structs may gain
//            fields at their end, so recompile when you upgrade; the C API in reprise.h also keeps its ABI.
#pragma once

#include <functional>

#include "reprise/host.hpp"
#include "reprise/types.hpp"

namespace reprise {

namespace detail {
struct Access;
}

REPRISE_API std::string_view version();

struct DialectInfo {
  std::string name;
  std::string family;  ///< "akao" or "audioseq"
  std::string games;
};

REPRISE_API std::vector<DialectInfo> dialects();

/// `text` as valid UTF-8 on one line, with nothing that could drive a terminal.
REPRISE_API std::string safe_text(std::string_view text);

/// What goes before `frames` frames of 16-bit little-endian stereo to make a WAV file.
REPRISE_API Result<Bytes> wav_header(int sample_rate, std::int64_t frames, const Tags& tags,
                                     std::optional<LoopPoints> loop = {});

/// Makes 16-bit stereo, left sample first.
class REPRISE_API Player {
 public:
  Player(Player&&) noexcept;
  Player& operator=(Player&&) noexcept;
  ~Player();

  int sample_rate() const;
  /// In frames; nothing if endless.
  std::optional<std::int64_t> length() const;
  /// Only with Ending::seamless, and only if the song loops.
  std::optional<LoopPoints> loop() const;
  /// The track of each output, with PlayOptions::stems.
  const std::vector<int>& stems() const;

  /// Returns the frames written, which are fewer than fit only at the end.
  std::size_t render(std::span<std::int16_t> samples);
  /// The same with one buffer for each stem.
  std::size_t render_stems(std::span<const std::span<std::int16_t>> stems);

  std::int64_t position() const;
  /// May allocate. Reverb that is older than two seconds is lost; all else is exact.
  void seek(std::int64_t frame);
  /// Which tracks the mix has.
  void set_tracks(TrackMask tracks);
  /// Changes the condition, the ports and the variation in mid-song, as a game does.
  void set_game_state(const GameState& state);
  Activity activity() const;

 private:
  friend class Song;
  struct State;
  explicit Player(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

struct SongInfo {
  Tags tags;  ///< the title is never empty
  std::string dialect;
  /// The other dialects that the song could be, if neither its bytes nor its container could tell.
  std::vector<std::string> other_dialects;
  std::size_t size = 0;  ///< of the sequence, in bytes
  int sample_rate = 0;
  Moment end;  ///< of the song, or of its first pass
  std::optional<Moment> loop_start;
  TrackMask tracks = 0;  ///< those that play a note
  std::vector<InstrumentInfo> instruments;
  /// What it reads of GameState: "condition", "port 0" to "port 7", "variation", "seed".
  std::vector<std::string> inputs;
  /// Where its instruments come from.
  std::vector<std::string> banks;
  std::vector<std::string> warnings;
};

class REPRISE_API Song {
 public:
  const SongInfo& info() const;
  Result<Player> play(const PlayOptions& options = {}) const;

  /// Writes what the driver does before tick `ticks` as CSV, until `write` returns false. See docs/commands.md.
  Result<> trace(std::string_view log, Tick ticks, const std::function<bool(std::string_view)>& write) const;

 private:
  friend class Album;
  friend struct detail::Access;
  struct State;
  explicit Song(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  std::shared_ptr<const State> state_;
};

/// The part of OpenOptions that may differ from song to song.
struct SongOptions {
  std::string dialect;
  std::optional<int> font;
  GameState game;
};

/// The songs of one input. Each is run only when it is asked for.
class REPRISE_API Album {
 public:
  struct Entry {
    int number = 0;  ///< a ROM's own sequence number; otherwise counted from 1
    std::string title;
    std::string name;  ///< for files made from it: safe on every system, with no extension
    /// Equal for copies of one song that are embedded in several files; 0 for a song that is a file of its own.
    std::uint64_t identity = 0;
  };

  const std::vector<Entry>& entries() const;
  Result<Song> song(std::size_t index) const;
  /// With other options than the session's. Nothing is scanned again.
  Result<Song> song(std::size_t index, const SongOptions& options) const;

 private:
  friend class Session;
  friend class Song;
  friend struct detail::Access;
  struct State;
  explicit Album(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  std::shared_ptr<const State> state_;
};

struct OpenOptions {
  std::string dialect;             ///< detected if empty
  std::vector<std::string> banks;  ///< files or folders, later over earlier; looked for beside each song if empty
  std::string soundfont;           ///< for substitutes: a path, "builtin", or empty for the system's
  std::optional<int> font;         ///< the N64 font, in place of what the container says
  GameState game;
};

/// Banks loaded once, for any number of songs.
class REPRISE_API Session {
 public:
  /// Told the share done, from 0 to 1, while a large image is scanned. Returning false cancels.
  using Progress = std::function<bool(double)>;

  static Result<Session> create(const OpenOptions& options = {}, Host host = native_host());

  /// The inputs that `path` stands for: itself, or for a folder all files under it.
  std::vector<std::string> inputs_at(const std::string& path) const;
  Result<Album> open(const std::string& path, const Progress& progress = {}) const;
  /// `name` need not exist. Its extension helps to tell the format, and companions are looked for beside it.
  Result<Album> open(const std::string& name, ByteView bytes) const;

 private:
  friend class Album;
  friend class Song;
  friend struct detail::Access;
  struct State;
  Result<Album> open(const std::string& path, std::shared_ptr<const File> file, const Progress& progress) const;
  explicit Session(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  std::shared_ptr<const State> state_;
};

}  // namespace reprise
