// Compiling to Audioseq.
#pragma once

#include "audioseq/font.h"
#include "compile/backend.h"

namespace reprise::audioseq {

/// The game's font that a song is compiled for.
struct FontChoice {
  int number = 0;
  std::shared_ptr<const Font> font;  // null if only its number is known
};

std::unique_ptr<compiler::Backend> make_backend(const Dialect& dialect, FontChoice font, const GameTarget& game);

}  // namespace reprise::audioseq
