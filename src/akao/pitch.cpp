#include "akao/pitch.h"

#include "akao/tables.h"
#include "base/bits.h"

namespace reprise::akao {
namespace {

constexpr int table_octave = pitch_table_key / semitones;

/// A MIPS shift, left for positive counts; only five bits of the count matter.
std::uint32_t shifted(std::uint32_t value, int octaves) {
  return octaves >= 0 ? value << (octaves & 31) : value >> (-octaves & 31);
}
std::int32_t shifted(std::int32_t value, int octaves) {
  return octaves >= 0 ? wrap32(std::int64_t{value} << (octaves & 31)) : value >> (-octaves & 31);
}

/// `fine` counts in 128ths of the pitch, but by one law in 256ths going down.
std::uint32_t tuned(PitchLaw law, std::uint32_t pitch, int fine) {
  if (fine == 0) return pitch;
  const int shift = law == PitchLaw::shift_then_tune && fine < 0 ? 8 : 7;
  return pitch + static_cast<std::uint32_t>(wrap32(std::int64_t{pitch} * fine) >> shift);
}

/// Works with 8 fraction bits. The instrument's `tune` counts in 32768ths going up and 65536ths going down, and `fine`
/// likewise in 128ths and 256ths.
Pitch pitch_from_root(const Articulation& instrument, int key, int fine) {
  const int distance = key - instrument.root;
  const int note = (distance % semitones + semitones) % semitones;
  const int octave = (distance - note) / semitones;
  const int step = semitone_pitch[note];
  const int exact =
      instrument.tune >= 0 ? (step << 8) + ((step * instrument.tune) >> 7) : (step * (instrument.tune + 0x10000)) >> 8;
  const int amount = fine & 0xFF;
  const int detune = amount < 0x80 ? (exact * amount) >> 7 : ((exact * amount) >> 8) - exact;
  return {(shifted(exact, octave) >> 8) & 0xFFFF, shifted(detune, octave) >> 8};
}

}  // namespace

Pitch pitch_of(PitchLaw law, const Articulation& instrument, int key, int fine) {
  if (law == PitchLaw::from_root) return pitch_from_root(instrument, key, fine);
  const std::uint32_t in_table = instrument.pitches[(key & 0xFF) % semitones];
  const int octave = (key & 0xFF) / semitones - table_octave;
  if (law == PitchLaw::tune_then_shift) return {static_cast<int>(shifted(tuned(law, in_table, fine), octave) & 0xFFFF)};
  const std::uint32_t pitch = shifted(in_table, octave);
  return {static_cast<int>(fine == 0 ? pitch : tuned(law, pitch, fine) & 0xFFFF)};
}

/// Even the law that shifts a note first tunes its target first, so the two round differently.
std::int32_t bend_target(PitchLaw law, const Articulation& instrument, int key, int fine) {
  if (law != PitchLaw::shift_then_tune) return wrap32(std::int64_t{pitch_of(law, instrument, key, fine).base} << 16);
  const std::uint32_t pitch = tuned(law, instrument.pitches[(key & 0xFF) % semitones], fine);
  return static_cast<std::int32_t>(shifted(pitch << 16, (key & 0xFF) / semitones - table_octave));
}

int detune_of(int base, int fine) {
  const int scaled = base * (fine & 0xFF);
  return fine >= 0 ? scaled >> 7 : (scaled >> 8) - base;
}

int randomly_detuned(int base, int depth, int entry) {
  const int chance = static_cast<std::uint8_t>(random_bytes[entry & 0xFF]);
  const int amount = ((base * depth) >> 8) * chance;
  return chance < 0x80 ? base + (amount >> 7) : base - (amount >> 9);
}

}  // namespace reprise::akao
