// General MIDI, the common language for "what kind of sound is this".
#pragma once

#include <compare>
#include <string_view>

#include "music/instrument.h"

namespace reprise {

constexpr int first_percussion_key = 35;
constexpr int last_percussion_key = 81;
constexpr int percussion_bank = 128;  // of a SoundFont

/// A melodic program, counted from 0, or one key of the percussion kit.
struct GmSound {
  bool percussion = false;
  int number = 0;

  auto operator<=>(const GmSound&) const = default;
};

std::string name_of(GmSound sound);

/// How unlike two sounds are: 0 for the same, more for another member of the family, most for another family.
int unlikeness(GmSound a, GmSound b);

/// What unlikeness() gives for neighbouring families.
constexpr int unlikeness_of_families = key_count;

/// False for drums, and for effects such as the seashore.
bool is_pitched(GmSound sound);

/// True if `other` could play the part of a drum of the kit without being heard as a mistake.
bool can_stand_in(GmSound drum, GmSound other);

/// Where substitutes come from: a SoundFont, or the built-in set.
class SoundSource {
 public:
  virtual ~SoundSource() = default;
  virtual std::string name() const = 0;
  /// The zone that plays `key`. For percussion, `key` is the sound's own.
  virtual Zone zone(GmSound sound, int key) const = 0;
  /// The zone that plays `key` in one of a SoundFont's own presets, if there is one. Kits are in `percussion_bank`.
  virtual std::optional<Zone> preset_zone(int /*bank*/, int /*program*/, int /*key*/) const { return std::nullopt; }
};

}  // namespace reprise
