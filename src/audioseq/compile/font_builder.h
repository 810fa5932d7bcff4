// A font of a song's own, from decoded samples.
#pragma once

#include "audioseq/font.h"
#include "compile/backend.h"

namespace reprise::audioseq {

struct BuiltFont {
  Font font;
  std::vector<compiler::Voicing> voicings;  // for each tone
};

/// Samples are brought down in rate only as far as the mixer demands, or as no key would make use of.
/// Key zones are merged until the font is likely to take no more than `room` bytes.
Result<BuiltFont> build_font(const Dialect& dialect, std::span<const compiler::Tone> tones, std::size_t room,
                             compiler::Reports& reports);

}  // namespace reprise::audioseq
