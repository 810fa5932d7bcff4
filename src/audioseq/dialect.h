// The releases of the Audioseq driver, and how they differ. Their opcodes are in opcodes.cpp.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace reprise::audioseq {

constexpr int channel_count = 16;
constexpr int layers_per_channel = 4;
constexpr int stack_depth = 4;  // calls and loops together
constexpr int port_count = 8;
constexpr int nominal_rate = 32000;  // at which a pitch ratio of 1 plays a sample

/// Pitch 39 is middle C.
constexpr int midi_key_of_pitch_0 = 21;
constexpr int pitch_count = 128;
constexpr int top_velocity = 127;

/// Instrument numbers that are no slot of the font.
constexpr int effects_instrument = 0x7E;  // where Dialect::has_effects
constexpr int drums_instrument = 0x7F;
constexpr int first_wave_instrument = 0x80;

enum class DialectId : std::uint8_t { oot, mm, sm64, sm64_jp, sm64_eu, sm64_sh, mk64, sf64, fzero };

/// The two designs of the driver. They differ in how channels are set up, in what a missing instrument does, and in
/// envelopes, modulation, voice stealing and mixing.
enum class Lineage : std::uint8_t { mario, zelda };

/// Whose fonts and presets a dialect has.
enum class Game : std::uint8_t { oot, mm, sm64, other };

/// Each update adds the tempo to a counter, and a tick runs when that reaches `tick_threshold`.
struct Timing {
  bool pal;
  int updates_per_field;
  int tick_threshold;
  int tempo_unit = 48;  // for one beat a minute

  constexpr int top_bpm() const { return tick_threshold / tempo_unit; }
};

constexpr Timing zelda_ntsc{false, 3, 10770};
constexpr Timing zelda_pal{true, 4, 11981};
constexpr Timing mario_ntsc{false, 4, 14360};
constexpr Timing mario_japan{false, 4, 300, 1};
constexpr Timing mario_pal{true, 5, 14977};

struct Dialect {
  DialectId id;
  std::string_view name;
  std::string_view games;
  Lineage lineage;
  Game game;
  Timing home_timing;
  int layer_pool;

  constexpr bool zelda() const { return lineage == Lineage::zelda; }
  constexpr bool is_mm() const { return id == DialectId::mm; }
  /// A font can hold sound effects, and the game talks to the song through ports, not one variation byte.
  constexpr bool has_effects() const { return zelda() && game != Game::sm64; }
  constexpr int wave_count() const { return zelda() ? 8 : 4; }
  constexpr Timing timing(bool pal) const {
    if (!pal) return home_timing;
    return zelda() ? zelda_pal : mario_pal;
  }
};

constexpr int max_layer_pool = 80;

// clang-format off
inline constexpr std::array<Dialect, 9> dialects{{
    {DialectId::oot,     "oot",     "Ocarina of Time",          Lineage::zelda, Game::oot,   zelda_ntsc,  64},
    {DialectId::mm,      "mm",      "Majora's Mask",            Lineage::zelda, Game::mm,    zelda_ntsc,  80},
    {DialectId::sm64,    "sm64",    "Super Mario 64 (US)",      Lineage::mario, Game::sm64,  mario_ntsc,  52},
    {DialectId::sm64_jp, "sm64-jp", "Super Mario 64 (Japan)",   Lineage::mario, Game::sm64,  mario_japan, 48},
    {DialectId::sm64_eu, "sm64-eu", "Super Mario 64 (Europe)",  Lineage::mario, Game::sm64,  mario_pal,   52},
    {DialectId::sm64_sh, "sm64-sh", "Super Mario 64 (Shindou)", Lineage::zelda, Game::sm64,  zelda_ntsc,  64},
    {DialectId::mk64,    "mk64",    "Mario Kart 64",            Lineage::mario, Game::other, mario_ntsc,  52},
    {DialectId::sf64,    "sf64",    "Star Fox 64",              Lineage::mario, Game::other, mario_ntsc,  52},
    {DialectId::fzero,   "fzero",   "F-Zero X",                 Lineage::zelda, Game::other, zelda_ntsc,  64},
}};
// clang-format on

constexpr const Dialect& dialect_of(DialectId id) { return dialects[static_cast<std::size_t>(id)]; }

constexpr const Dialect* find_dialect(std::string_view name) {
  for (const Dialect& dialect : dialects) {
    if (dialect.name == name) return &dialect;
  }
  return nullptr;
}

}  // namespace reprise::audioseq
