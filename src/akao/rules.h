// Every way in which one AKAO driver plays differently from another. The drivers' code tests these, and nothing else.
//
// Brackets name a probe in tests/akao/probes whose log shows the rule: it departs from the log under the other game's
// value. "Trace" is a recording in tests/akao/driver_test.cpp, and "read" a rule that rests on reading the games' code.
#pragma once

#include <cstdint>

namespace reprise::akao {

/// Unless it is held, a note is keyed off so many ticks before its written end.
constexpr int early_key_off = 2;

enum class KeysOff : std::uint8_t { never, if_sounding, always };

enum class PitchLaw : std::uint8_t {
  shift_then_tune,  // a table of one octave, shifted to the key's; then `tune`, which reaches an octave down
  tune_then_shift,  // the same table, tuned first; `tune` reaches down to silence
  from_root,        // a root key and a fraction, with `tune` kept apart from the note's pitch
};

enum class PanLaw : std::uint8_t {
  linear,  // 6 dB down in the centre
  curved,  // 3 dB down, with room on both sides for the pan LFO
};

enum class LfoWaves : std::uint8_t { tables, computed };

enum class VoiceChoice : std::uint8_t {
  by_track,  // track N keeps voice N
  quietest,  // each note takes the voice whose envelope is lowest
};

/// When something that a tick asks for reaches the chip.
enum class Written : std::uint8_t { same_interrupt, next_interrupt };

/// The defaults are Final Fantasy VII's.
struct Rules {
  // Starting.

  /// Ticks before the first instruction. [trace]
  int count_in = 3;
  /// What a track plays until it chooses. [read]
  int first_instrument = 20;
  /// Tracks begin as after `whole_notes`, unless their voice is fixed. [ff9/lengths]
  bool starts_whole = false;

  // Keying off.

  /// When a key-off reaches the chip. [ff7/lengths]
  Written key_offs = Written::same_interrupt;
  /// After the early key-off, bends, fades and LFOs stop. [ff7/reset_effects]
  bool gate_freezes_voice = true;
  /// That key-off is sent again in every tick, to no effect. [trace]
  bool gate_repeats = true;
  /// A struck note first keys off the one before. [ff7/legato]
  bool note_keys_off = false;
  /// Whether a rest does. If it may, it freezes the voice too. [ff9/lengths]
  KeysOff rest_keys_off = KeysOff::never;
  /// Whether `end` does. [ff9/defaults]
  KeysOff end_keys_off = KeysOff::never;
  /// Otherwise `full_length` does nothing. [ff7/legato]
  bool has_full_length = true;

  // Flow.

  /// `jump_if 0` jumps while the game's condition is 0. [ff7/jumps]
  bool jump_if_takes_zero = false;
  /// Where the look-ahead ends a slur, it ends `portamento` too. [ff7/portamento]
  bool slur_end_stops_gliding = true;
  /// It takes `master_slide` and the two `reverb_send`s for notes. [read]
  bool look_ahead_lacks_sizes = false;

  // Pitch and level.

  /// How a key becomes a pitch. [ff7/tuning]
  PitchLaw pitch_law = PitchLaw::shift_then_tune;
  /// Otherwise `tune` waits for the next note. [ff9/tuning]
  bool tunes_held_note = false;
  /// `instrument` rescales a held note's pitch to the new sample. [read]
  bool instrument_retunes_held_note = true;
  /// How a position becomes two volumes. [ff7/pan]
  PanLaw pan_law = PanLaw::linear;
  /// Of the reverb depth, while it slides. [ff9/reverb]
  int reverb_fraction_bits = 16;

  // LFOs.

  /// Sixteen stepped waves, or eight smooth ones. [ff9/vibrato_types]
  LfoWaves lfo_waves = LfoWaves::tables;
  /// A slurred note restarts them, as a struck one does. [ff7/vibrato_params]
  bool slurs_restart_lfos = true;
  /// A note restarts the pan LFO, as it does the other two. [ff7/panlfo_params]
  bool notes_restart_autopan = true;
  /// The bits of `tremolo_depth` that count. [ff9/tremolo_params]
  int tremolo_depth_mask = 0xFF;

  // Instruments, key splits and drums.

  /// What a sustain mode other than 1, 3, 5 and 7 acts as. [read]
  int odd_sustain_mode = 3;
  /// An envelope rate that the song sets outlasts zones and drums, until another sound is chosen. [ff9/key_split]
  bool rates_lock = false;
  /// `instrument` leaves drum mode, as it does a key split. [read]
  bool instrument_ends_drums = false;
  /// The last byte of a zone scales the volume. [ff9/key_split]
  bool zones_have_levels = false;
  /// A key split keeps its instrument if that is the next zone's. [ff9/mix1]
  bool zones_cling = true;
  /// In drum mode `volume` scales the drums; otherwise each drum replaces it. [read]
  bool volume_scales_drums = false;

  // Voices.

  /// Which voice a note gets. [ff9/vibrato_types]
  VoiceChoice voice_choice = VoiceChoice::by_track;
  /// When the masks of reverb, noise and modulation reach the chip. [ff7/noise]
  Written effect_masks = Written::same_interrupt;
};

/// Parasite Eve's instructions on Final Fantasy VII's voices. No code or log of it has been seen.
inline constexpr Rules fm2_rules = [] {
  Rules rules;
  rules.first_instrument = 0;
  rules.gate_repeats = false;
  rules.note_keys_off = true;
  rules.rest_keys_off = KeysOff::if_sounding;
  rules.end_keys_off = KeysOff::if_sounding;
  rules.has_full_length = false;
  rules.jump_if_takes_zero = true;
  rules.look_ahead_lacks_sizes = true;
  rules.pitch_law = PitchLaw::tune_then_shift;
  rules.instrument_retunes_held_note = false;
  rules.volume_scales_drums = true;
  return rules;
}();

inline constexpr Rules pe_rules = [] {
  Rules rules = fm2_rules;
  rules.count_in = 4;
  rules.pan_law = PanLaw::curved;
  rules.voice_choice = VoiceChoice::quietest;
  rules.effect_masks = Written::next_interrupt;
  return rules;
}();

inline constexpr Rules lom_rules = [] {
  Rules rules = pe_rules;
  rules.starts_whole = true;
  rules.key_offs = Written::next_interrupt;
  rules.gate_freezes_voice = false;
  rules.rest_keys_off = KeysOff::always;
  rules.end_keys_off = KeysOff::always;
  rules.slur_end_stops_gliding = false;
  rules.look_ahead_lacks_sizes = false;
  rules.pitch_law = PitchLaw::from_root;
  rules.tunes_held_note = true;
  rules.reverb_fraction_bits = 12;
  rules.slurs_restart_lfos = false;
  rules.notes_restart_autopan = false;
  rules.tremolo_depth_mask = 0x7F;
  rules.odd_sustain_mode = 1;
  rules.rates_lock = true;
  rules.instrument_ends_drums = true;
  rules.zones_have_levels = true;
  rules.zones_cling = false;
  rules.volume_scales_drums = false;
  return rules;
}();

inline constexpr Rules ff9_rules = [] {
  Rules rules = lom_rules;
  rules.lfo_waves = LfoWaves::computed;
  return rules;
}();

}  // namespace reprise::akao
