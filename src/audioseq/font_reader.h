// A font as the games store it.
#pragma once

#include "audioseq/font.h"

namespace reprise::audioseq {

/// What a font does not say of itself. Zelda keeps it in bytes 8 to 15 of the font table, packages in a .bankmeta.
struct FontHeader {
  static constexpr std::size_t size = 8;
  static constexpr std::uint8_t no_bank = 0xFF;

  std::uint8_t medium = 2;  // the cartridge
  std::uint8_t cache_policy = 2;
  std::array<std::uint8_t, 2> sample_banks{1, no_bank};
  int instruments = 0;
  int drums = 0;
  int effects = 0;
  /// No part of the table: whether a font in the Zelda layout has the word that points at its effects.
  bool has_effect_word = true;
};

/// Missing bytes count as 0.
FontHeader read_font_header(ByteView bytes);
Bytes write_font_header(const FontHeader& header);

enum class FontLayout : std::uint8_t { zelda, sm64, shindou };

/// Samples that lie outside their bank, or whose bank is empty, are left unknown. An entry that points outside the
/// font is left empty; if all do, it is an error.
Result<Font> read_font(FontLayout layout, ByteView bytes, const FontHeader& header,
                       const std::array<SampleBank, 2>& banks);

}  // namespace reprise::audioseq
