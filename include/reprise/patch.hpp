// Puts new songs into a ROM or a PSF. docs/games.md describes what is changed, and what is checked afterwards.
//
//   auto patched = reprise::patch(session, "game.z64", {.songs = {{"Gerudo Valley", "song.ootrs"}}});
//   save("hack.z64", patched->bytes);
#pragma once

#include "reprise/reprise.hpp"

namespace reprise {

struct Replacement {
  /// The number or the title of the song to replace. It may be empty if the image has only one.
  std::string song;
  /// A sequence, a text, a package or a MIDI file.
  std::string path;
};

struct PatchOptions {
  std::vector<Replacement> songs;
  /// Writes a song or a font that the game has no memory for, with a warning.
  bool force = false;
  /// Makes a BPS patch that turns the ROM into the new one, in place of the new one itself.
  bool bps = false;
};

struct Patched {
  Bytes bytes;
  std::vector<std::string> notes;  ///< what was done
  std::vector<std::string> warnings;
};

/// The result has been read back and found to hold the new songs, with all else unchanged. A ROM whose game may be
/// reading other tables than those found is refused. The session's font, if it has one, is that of all the new songs.
REPRISE_API Result<Patched> patch(const Session& session, const std::string& image, const PatchOptions& options);

}  // namespace reprise
