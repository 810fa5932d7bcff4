// All that the driver needs to run a sequence.
#pragma once

#include "audioseq/library.h"

namespace reprise::audioseq {

/// Font numbers that are not the game's.
constexpr int own_font = -1;  // came with the song
constexpr int unnamed_font = -2;

struct Song {
  const Dialect* dialect = nullptr;
  Bytes bytes;
  std::vector<int> font_list{unnamed_font};  // those it can choose from, the default last
  /// In a font that is missing here, every instrument, drum and effect exists and has a sample of no length.
  Fonts fonts;
  std::shared_ptr<const Library> library;  // where other sequences are loaded from; may be null
  int own_font_model = unnamed_font;       // the game's font that the song's own takes the place of

  /// The number under which the catalog may know a font's slots.
  int catalog_font(int number) const { return number == own_font ? own_font_model : number; }
  const Font* font(int number) const {
    const auto found = fonts.find(number);
    return found == fonts.end() ? nullptr : found->second.get();
  }
};

}  // namespace reprise::audioseq
