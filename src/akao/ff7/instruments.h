// What the instruments of Final Fantasy VII are. The game's files name none of them.
#pragma once

#include "akao/sample_set.h"
#include "music/general_midi.h"

namespace reprise::akao::ff7 {

/// The octaves are measured on the samples. The names and General MIDI sounds are model-labelled, from spectra, the
/// game's drum tables and the songs' use of each instrument; nobody has listened.
struct Instrument {
  std::string_view name;
  GmSound sound;
  int sounds_above;  // semitones from the key played to the pitch heard
  int usual_key;     // at which the game's songs play it, and so the natural pitch of a drum
  // The figures of its record, by which it is recognised.
  spu::Address start;
  spu::Address loop;
  std::uint32_t pitch;  // of key 72

  /// Its record with no sample behind it, for when the game's files are not at hand.
  Articulation tuning() const;
};

/// Of the instruments that INSTR2 replaces, the one that a sound effect plays.
constexpr int rumble = 54;

/// Instrument `number` of INSTR, or of INSTR2 where that is loaded over it. Null if the game has no such number.
const Instrument* retail_instrument(int number, bool with_instr2 = false);

/// Null unless that record of `set` is the game's own. Each is judged by itself, since rips blank the records that
/// their song leaves unused and mods replace a few.
const Instrument* recognise(const SampleSet& set, int number);

/// What plays as `number` when `sets` are loaded in order. Where none has that number, the game's own is assumed.
const Instrument* identify(const SampleSets& sets, int number, bool with_instr2 = false);

/// What plays a General MIDI sound best. A drum is struck at `key`; a program is played `sounds_above` lower.
struct Choice {
  int instrument;
  std::optional<int> key;
};

/// Nothing for the drums that the game has nothing like.
std::optional<Choice> choice_for(GmSound sound);

}  // namespace reprise::akao::ff7
