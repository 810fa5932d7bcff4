// What would go wrong with a song in the game. docs/check.md lists the findings.
#pragma once

#include "reprise/reprise.hpp"

namespace reprise {

struct CheckOptions {
  /// Whose memory an N64 song must fit in.
  enum class Target : std::uint8_t {
    automatic,  ///< `randomizer` for a package, else `music`
    music,      ///< the unmodified game's pool for music
    fanfare,    ///< its pool for fanfares
    randomizer,
  };

  Target target = Target::automatic;
  /// A budget in bytes, in place of the target's.
  std::optional<std::size_t> max_size;
  /// Given the intro and one pass as they are rendered, 16-bit stereo, to measure loudness by. False cancels.
  std::function<bool(std::span<const std::int16_t>)> listener;
};

struct CheckReport {
  std::vector<Finding> findings;  ///< errors first, then in order of time
  std::size_t bytes = 0;
  std::optional<std::size_t> budget;
  int peak_voices = 0;
  double peak = 0;  ///< of the samples; 1 is full scale
  /// Some instruments were substitutes, so the voices, the peak and any loudness are estimates.
  bool estimated = false;
};

/// Runs and renders the song once.
REPRISE_API Result<CheckReport> check(const Song& song, const CheckOptions& options = {});

}  // namespace reprise
