// What would go wrong with a song in the game. docs/check.md lists the findings.
#pragma once

#include "reprise/packages.hpp"
#include "reprise/reprise.hpp"

namespace reprise {

struct CheckOptions {
  /// Where in its own game the song is to play.
  enum class Target : std::uint8_t {
    automatic,   ///< `randomizer` for a package, else `music`
    music,       ///< the unmodified game's pool for music
    fanfare,     ///< its pool for fanfares
    randomizer,  ///< the game's randomizer, as music or as a fanfare, whichever the package says
  };

  Target target = Target::automatic;
  /// A budget in bytes, in place of the target's.
  std::optional<std::size_t> max_size;
  /// Given the intro and one pass as they are rendered, 16-bit stereo, to measure loudness by. False cancels.
  std::function<bool(std::span<const std::int16_t>)> listener;
  /// In place of `target`: one of game_targets(), or "music", "fanfare" or "randomizer".
  std::string target_name;
  /// All the packages that a randomizer will be given, for the rules that concern several.
  std::span<const PackEntry> pack;
};

struct CheckReport {
  std::vector<Finding> findings;  ///< errors first, then in order of time
  std::size_t bytes = 0;
  std::optional<std::size_t> budget;
  int peak_voices = 0;
  double peak = 0;  ///< of the samples; 1 is full scale
  /// Some instruments were substitutes, so the voices, the peak and any loudness are estimates.
  bool estimated = false;
  /// The name of the one in force, among game_targets(). Empty for a song in its own ROM, which has room made for it.
  std::string target;
  int peak_layers = 0;    ///< that an N64 song holds at once; 0 for AKAO
  int peak_channels = 0;  ///< the same for its channels
  /// OoTR's, MMR's and OoTMM's, if the song is in a package. Each flaw among their reasons is also a finding.
  std::vector<RandomizerVerdict> randomizers;
};

/// Runs and renders the song once.
REPRISE_API Result<CheckReport> check(const Song& song, const CheckOptions& options = {});

}  // namespace reprise
