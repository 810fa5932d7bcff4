// Opens the songs that are to go into a ROM or a PSF, and compiles those that are MIDI files.
#pragma once

#include "api/state.h"
#include "container/patch_log.h"
#include "container/rom/slot.h"
#include "reprise/patch.hpp"

namespace reprise {

struct OpenedSong {
  const FoundSong* old;           // that it replaces
  std::optional<rom::Slot> slot;  // in a ROM
  std::string name;
  Song song;
  std::optional<int> font;                            // that a MIDI file was compiled for
  std::shared_ptr<const audioseq::Library> own_bank;  // the .ctl and .tbl that go with a song of Super Mario 64
};

struct PatchedImage {
  std::string path;
  const Contents* contents;
  const rom::Directory* directory = nullptr;  // if it is a ROM
};

Result<std::vector<OpenedSong>> open_replacements(const Session& session, const PatchedImage& image,
                                                  std::span<const Replacement> replacements, PatchLog& log);

}  // namespace reprise
