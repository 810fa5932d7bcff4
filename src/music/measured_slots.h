// What the games' own instruments sound like, in figures. scripts/measure-slots makes the table.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace reprise {

/// An instrument, or a run of drums with one sample, played alone in the centre at full volume.
struct MeasuredSlot {
  enum class Kind : std::uint8_t { inst, drum };
  /// How the pitch was found: by the sound's period, by its lowest strong partial, or not at all.
  enum class Pitch : std::uint8_t { period, partial, none };

  static constexpr std::array level_keys{36, 54, 72, 90};
  static constexpr double attack_seconds = 0.25;

  std::uint8_t font;
  Kind kind;
  std::uint8_t first;
  std::uint8_t last;
  Pitch pitch;
  std::int8_t semitones;  // by which it sounds above its key; a drum's key is its number plus 21
  std::int8_t cents;      // on top of those
  std::uint8_t low;       // the lowest key tried that is within 12 dB of the loudest
  std::uint8_t high;      // the highest key that does not play flat
  std::array<std::int8_t, level_keys.size()> levels;  // in LUFS, over the attack
  std::int8_t held;                                   // dB from the attack to the second after it
  std::uint8_t tail;  // what sounds after the key is let go, in hundredths of a second at the level before
  std::int8_t crest;  // dB from the level to the highest sample

  /// In LUFS.
  double level_at(int key) const;
};

/// Of "oot", "sm64" or "ff7"; empty for any other.
std::span<const MeasuredSlot> measured_slots(std::string_view game);

/// Null if it has not been measured.
const MeasuredSlot* find_measured(std::string_view game, int font, MeasuredSlot::Kind kind, int number);

}  // namespace reprise
