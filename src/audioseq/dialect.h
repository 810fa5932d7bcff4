// The releases of the Audioseq driver, and how they differ. rules.h explains each field, and opcode_tables.h has the
// opcodes.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "audioseq/timing.h"
#include "rsp/effects.h"
#include "rsp/rules.h"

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

/// Whose fonts and presets a dialect has.
enum class Game : std::uint8_t { oot, mm, sm64, other };

/// How a game keeps its fonts.
enum class FontFormat : std::uint8_t {
  ctl,                    // all in one file, each with its counts
  table_without_effects,  // the counts are in a table, as in a .bankmeta
  table,                  // the same, and a font's second word points at its effects
};

struct Dialect {
  DialectId id = DialectId::sm64;
  std::string_view name = "sm64";
  std::string_view games = "Super Mario 64 (US)";
  Game game = Game::sm64;
  /// For all players together. [layer-pool]
  int layer_pool = 52;
  FontFormat font_format = FontFormat::ctl;

  TimeRules time;
  ScriptRules scripts;
  MuteRules mute;
  NoteRules notes;
  WaveRules waves;
  PitchRules pitch;
  EnvelopeRules envelope;
  LevelRules levels;
  VoiceRules voices;
  /// [filter]
  rsp::FilterTables filter_tables = rsp::FilterTables::shindou;
  rsp::Rules mixer;

  /// On the console that the game was made for, in its first preset.
  Timing home_timing;

  constexpr bool has_effects() const { return notes.has_effects; }
  constexpr int wave_count() const { return waves.count; }
};

constexpr int max_layer_pool = 80;

/// The drivers form a line of descent. Each is given as the one before it, with what changed.
namespace descent {

constexpr Dialect renamed(Dialect parent, DialectId id, std::string_view name, std::string_view games, Game game) {
  parent.id = id;
  parent.name = name;
  parent.games = games;
  parent.game = game;
  return parent;
}

constexpr Dialect sm64() { return {}; }

constexpr Dialect sm64_jp() {
  Dialect row = renamed(sm64(), DialectId::sm64_jp, "sm64-jp", "Super Mario 64 (Japan)", Game::sm64);
  row.layer_pool = 48;
  row.time.counts_whole_beats = true;
  row.levels.pan = LevelRules::Pan::scaled_to_edge;
  return row;
}

constexpr Dialect sm64_eu() {
  Dialect row = renamed(sm64(), DialectId::sm64_eu, "sm64-eu", "Super Mario 64 (Europe)", Game::sm64);
  row.layer_pool = 64;
  row.time.is_pal = true;
  row.time.spare_frames = 16;
  row.time.split = TimeRules::Split::steady;
  row.scripts.channel_test = ScriptRules::ChannelTest::has_ended;
  row.scripts.tests_missing_layer = true;
  row.notes.layer_chooses_freely = true;
  row.notes.falls_back = false;
  row.notes.no_instrument = NoteRules::NoInstrument::plays_drums;
  row.waves = {.count = 6, .has_blocks = true, .block_follows_glide = true};
  row.pitch.bend_centre = 127;
  row.pitch.keeps_whole_ratio = false;
  row.pitch.glides_from_note = false;
  row.pitch.vibrato = PitchRules::Vibrato::rising_sine;
  row.envelope = {.scale = EnvelopeRules::Scale::unit,
                  .times = EnvelopeRules::Times::quarter_fields_from_4,
                  .release = EnvelopeRules::Release::per_field,
                  .release_unit = 3.0 / 1280,
                  .floor = 0,
                  .overruled_decay = EnvelopeRules::Overruled::comes_back};
  row.levels.law = LevelRules::Law::quiet;
  row.levels.pan = LevelRules::Pan::mixed;
  row.levels.ear_delay = LevelRules::EarDelay::sixteenths;
  row.levels.always_refreshes = false;
  row.voices.stealing = VoiceRules::Stealing::lower_priority;
  row.voices.forgets_at_key_off = false;
  row.voices.retakes_blindly = false;
  row.voices.tie_needs_owner = true;
  row.voices.cut_reaches_tail = true;
  row.voices.reclaims_first = false;
  row.voices.ends_at_silence = false;
  row.voices.abandons_orphans = true;
  row.voices.mixes_whole_fields = true;
  row.mixer.ramp = rsp::Rules::Ramp::geometric;
  row.mixer.level_unit = 32;
  row.mixer.copies_echo = false;
  return row;
}

constexpr Dialect mk64() {
  Dialect row = renamed(sm64_eu(), DialectId::mk64, "mk64", "Mario Kart 64", Game::other);
  row.time.is_pal = false;
  row.time.rate = 26800;
  row.time.update_frames = 192;
  row.notes.caps_velocity = true;
  row.notes.no_instrument = NoteRules::NoInstrument::is_skipped;
  row.notes.empty_drum_is_skipped = true;
  row.pitch.makes_up_for_rate = false;
  row.envelope.goto_is_free = true;
  row.envelope.release_unit = 3.0 / 2560;
  row.envelope.floor = 0.00001F;
  row.levels.law = LevelRules::Law::squared;
  row.mixer.ramp = rsp::Rules::Ramp::linear;
  row.mixer.level_unit = 16;
  row.mixer.halving = rsp::Rules::Halving::every_second_sample;
  row.mixer.starts_a_frame_early = false;
  row.mixer.send_unit = 256;
  row.mixer.send_can_swap = false;
  return row;
}

constexpr Dialect sf64() {
  Dialect row = renamed(mk64(), DialectId::sf64, "sf64", "Star Fox 64", Game::other);
  row.font_format = FontFormat::table_without_effects;
  row.time.rate = nominal_rate;
  row.time.tempo_change = TimeRules::TempoChange::sets_offset;
  row.mute.cutting_flags = 0x40;
  row.mute.blocking_flags = 0x50;
  row.mute.silencing_flags = 0x08;
  row.pitch.bend_centre = 128;
  row.pitch.makes_up_for_rate = true;
  row.pitch.highest_ratio = 3.99996F;
  row.pitch.glides_from_note = true;
  row.levels.phase = LevelRules::Phase::layer_byte;
  row.levels.ear_delay = LevelRules::EarDelay::fine;
  row.voices.stealing = VoiceRules::Stealing::lower_priority_or_waiting;
  row.voices.priority_1_is_released = false;
  row.voices.cancels_waiting_legato = true;
  row.mixer.highest_step = 1.99998F;
  row.mixer.send_can_swap = true;
  row.mixer.send_carries_over = true;
  return row;
}

constexpr Dialect sm64_sh() {
  Dialect row = renamed(sf64(), DialectId::sm64_sh, "sm64-sh", "Super Mario 64 (Shindou)", Game::sm64);
  row.scripts.splits_priority = true;
  row.scripts.filter_needs_taps = true;
  row.scripts.bend_falls_through = true;
  row.notes.empty_drum_is_skipped = false;
  row.envelope.release_unit = 1.0 / 256;
  row.levels.mute_flags_refresh = true;
  row.levels.halves_send = true;
  row.levels.tail_rereads_filter = true;
  row.mixer.copies_echo = true;
  row.mixer.send_unit = 512;
  row.mixer.send_carries_over = false;
  row.mixer.filters_before_gain = true;
  return row;
}

constexpr Dialect oot() {
  Dialect row = renamed(sm64_sh(), DialectId::oot, "oot", "Ocarina of Time", Game::oot);
  row.font_format = FontFormat::table;
  row.time.update_frames = 208;
  row.scripts = {.pools_channels = false,
                 .keeps_value = true,
                 .has_wide_value = false,
                 .has_ports = true,
                 .channel_ports_cleared = 2,
                 .channel_test = ScriptRules::ChannelTest::is_not_running,
                 .tests_missing_layer = true,
                 .wraps_layer_numbers = true,
                 .shortest_delay = 0,
                 .splits_priority = true,
                 .reset_clears_tone = true};
  row.mute.first_flags = 0x60;
  row.notes.inherits_velocity = true;
  row.notes.has_natural_length = true;
  row.notes.has_effects = true;
  row.notes.first_attack = 1;
  row.notes.first_release = 0xF0;
  row.waves.count = 8;
  row.waves.block_margin = 0.00001F;
  row.waves.has_extras = true;
  row.pitch.wraps_top_pitches = true;
  row.pitch.glide_speed = PitchRules::GlideSpeed::whole;
  row.pitch.vibrato = PitchRules::Vibrato::falling_sine;
  row.pitch.tie_restarts_vibrato = false;
  row.pitch.vibrato_outlasts_key = true;
  row.envelope.times = EnvelopeRules::Times::quarter_fields;
  row.envelope.release = EnvelopeRules::Release::table;
  row.envelope.overruled_decay = EnvelopeRules::Overruled::is_dropped;
  row.levels.phase = LevelRules::Phase::both_bytes;
  row.levels.halves_send = false;
  row.levels.tail_rereads_filter = false;
  row.voices.death_marks_layer = true;
  row.voices.abandons_orphans = false;
  row.filter_tables = rsp::FilterTables::ocarina;
  row.mixer.copies_echo = false;
  row.mixer.filter_fades_in = true;
  row.mixer.filters_before_gain = false;
  return row;
}

/// It came between the Shindou release and Ocarina of Time, but is easier told as the latter with much taken out.
constexpr Dialect fzero() {
  Dialect row = renamed(oot(), DialectId::fzero, "fzero", "F-Zero X", Game::other);
  row.font_format = FontFormat::table_without_effects;
  row.scripts.ports_set_at_start = 1;
  row.scripts.channel_test = ScriptRules::ChannelTest::has_ended;
  row.scripts.wraps_layer_numbers = false;
  row.notes.always_long = true;
  row.notes.caps_velocity = false;
  row.notes.has_natural_length = false;
  row.waves = {.count = 0};
  row.pitch.makes_up_for_rate = false;
  row.pitch.highest_ratio = 1.99998F;
  row.pitch.glide_speed = PitchRules::GlideSpeed::real;
  row.envelope.overruled_decay = EnvelopeRules::Overruled::comes_back;
  row.levels.limits_amplitude = false;
  row.levels.pan = LevelRules::Pan::either;
  row.levels.has_buses = false;
  row.voices.has_sequence_pool = false;
  return row;
}

constexpr Dialect mm() {
  Dialect row = renamed(oot(), DialectId::mm, "mm", "Majora's Mask", Game::mm);
  row.layer_pool = 80;
  row.time.caps_tempo_with_offset = true;
  row.scripts.shortest_rest = 0;
  row.scripts.fade_out_blocks_run = true;
  row.levels.own_phase_bits = 0x30;
  row.voices.takes_tails_by_priority = true;
  row.voices.key_off_leaves_loop = true;
  row.filter_tables = rsp::FilterTables::majora;
  return row;
}

}  // namespace descent

/// By DialectId.
inline constexpr std::array<Dialect, 9> dialects = [] {
  using namespace descent;
  std::array rows{oot(), mm(), sm64(), sm64_jp(), sm64_eu(), sm64_sh(), mk64(), sf64(), fzero()};
  for (Dialect& row : rows) row.home_timing = timing_of(row.time, false, row.time.rate);
  return rows;
}();

constexpr const Dialect& dialect_of(DialectId id) { return dialects[static_cast<std::size_t>(id)]; }

constexpr const Dialect* find_dialect(std::string_view name) {
  for (const Dialect& dialect : dialects) {
    if (dialect.name == name) return &dialect;
  }
  return nullptr;
}

}  // namespace reprise::audioseq
