// Plain values that the API takes and returns. New fields are only ever added at the end of a struct.
#pragma once

#include <array>
#include <optional>

#include "reprise/result.hpp"

namespace reprise {

/// Musical time: 48 to a quarter note, from 0 at the song's first instruction.
using Tick = std::int32_t;
constexpr Tick ticks_per_quarter = 48;

/// One bit for each track: an AKAO track or an Audioseq channel, numbered as the song numbers it.
using TrackMask = std::uint32_t;
constexpr int max_tracks = 32;
constexpr TrackMask all_tracks = ~TrackMask{0};

/// The sound setting of a Nintendo 64 game.
enum class SoundMode : std::uint8_t { stereo, headset, mono };

/// What the game would tell the driver.
struct GameState {
  int condition = 0;                                                 ///< AKAO: what conditional jumps compare with
  std::array<std::int8_t, 8> ports{-1, -1, -1, -1, -1, -1, -1, -1};  ///< Zelda: the player's IO ports
  bool variation = false;                                            ///< Super Mario 64: bit 7 of the song number
  bool pal = false;                                                  ///< Audioseq: a 50 Hz console
  std::uint32_t seed = 0;  ///< Audioseq: for random numbers; 0 makes them all 0
  int preset = 0;          ///< Audioseq: the scene's voices and reverb
  /// With `preset` 0, a song out of Super Mario 64 takes the preset of its level, unless this is set.
  bool exact_preset = false;
  SoundMode sound_mode = SoundMode::stereo;  ///< Audioseq
};

struct Tags {
  std::string title;
  std::string game;
  std::string artist;
};

/// A point of a song, in musical time and in frames of its own sample rate.
struct Moment {
  Tick tick = 0;
  std::int64_t frame = 0;
};

struct InstrumentInfo {
  std::string name;        ///< such as "instrument 12" or "drum 33 (Timpani)"
  std::string substitute;  ///< what plays in its place, or empty if its own samples are known
};

enum class Severity : std::uint8_t { warning, error };

/// Something that would go wrong in the game.
struct Finding {
  Severity severity = Severity::warning;
  std::string code;  ///< stable; listed in docs/check.md
  std::string message;
  std::optional<int> track;
  std::optional<Tick> tick;
  std::optional<int> offset;  ///< from the sequence's first byte
  std::optional<int> bar;
};

/// What a driver is doing now.
struct Activity {
  struct Track {
    float level = 0;  ///< of its loudest voice, 0 to 1
    /// Offsets of the instructions that are running: the track's own, then an Audioseq channel's layers. -1 is none.
    std::array<int, 5> offsets{-1, -1, -1, -1, -1};
  };

  Tick tick = 0;
  int voices = 0;
  std::array<Track, max_tracks> tracks{};
};

struct PlayOptions {
  enum class Ending : std::uint8_t {
    fade,      ///< `loops` passes, then the fade
    seamless,  ///< the intro and one pass that joins up with itself, for players that read loop tags
    endless,
  };

  Ending ending = Ending::fade;
  int loops = 2;
  /// Seconds; 10 if not given. Only a fade that is given also applies where `seconds` cuts the song.
  std::optional<double> fade;
  std::optional<double> seconds;
  TrackMask tracks = all_tracks;
  /// One output for each of `tracks` that plays a note, in place of their mix.
  bool stems = false;
  /// Runs through the song once beforehand, so that every seek is quick.
  bool seekable = false;
  /// Linear. What exceeds full scale is clipped.
  double gain = 1;
  /// Uses the plain reference code in place of vector instructions. The samples are the same.
  bool scalar = false;
};

/// In frames; `end` is the first frame after the loop.
struct LoopPoints {
  std::int64_t start = 0;
  std::int64_t end = 0;
};

}  // namespace reprise
