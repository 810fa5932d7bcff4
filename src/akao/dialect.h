// The AKAO drivers, as rows of data: how each stores a song, how it plays it, and what its game leaves room for.
#pragma once

#include <array>
#include <string_view>

#include "akao/rules.h"

namespace reprise::akao {

enum class DialectId : std::uint8_t { ff7, saga, fm2, pe, am, ff8, lom, ff9 };

/// A column of the instruction table, named after a dialect that has it.
enum class InstructionSet : std::uint8_t { ff7, saga, pe, ff8, lom, ff9, count };

/// Of a song's header; song.h has the map.
enum class Layout : std::uint8_t { early, middle, late };

enum class DrumForm : std::uint8_t {
  plain,          // 12 entries, one for each note: instrument, key, 16-bit volume, pan
  with_reverb,    // the same, then whether it has reverb
  with_envelope,  // an entry for each key: instrument, key, as a zone's last five bytes, pan with reverb in bit 7
};

/// How a song's bytes are laid out after the header. The defaults are Final Fantasy VII's.
struct Encoding {
  int tracks = 24;
  int offset_origin = 2;            // an offset counts from so many bytes after the start of its field
  bool has_length_bytes = false;    // 0xF0 to 0xFD are events whose length follows
  bool tables_in_header = false;    // otherwise `drums_on` and `key_split` point at theirs
  bool zones_end_in_zeros = false;  // otherwise in an instrument number from 0x80 up
  DrumForm drums = DrumForm::plain;

  constexpr int drum_entry_size() const {
    return drums == DrumForm::plain ? 5 : drums == DrumForm::with_reverb ? 6 : 8;
  }
  constexpr bool drums_ignore_octave() const { return drums != DrumForm::with_envelope; }
};

inline constexpr Encoding late_encoding{.tracks = 32,
                                        .offset_origin = 0,
                                        .has_length_bytes = true,
                                        .tables_in_header = true,
                                        .zones_end_in_zeros = true,
                                        .drums = DrumForm::with_envelope};

enum class BankForm : std::uint8_t {
  instr_pair,  // Final Fantasy VII's .ALL and .DAT
  absolute,    // a set whose records hold the console's addresses and an octave of pitches
  wide,        // the same with addresses from the set's start, and finer pitches
  compact,     // a set of 16-byte records with a root key
};

/// The part of the console's sample memory, and the instrument numbers, that a song's own set may take.
struct SetRoom {
  std::uint32_t start;
  std::uint32_t end;
  int first_number;
  int end_number;
};

/// INSTR2's place. The game reads no more of that file than its own has, and all below is the sound effects'.
inline constexpr SetRoom ff7_room{.start = 0x38560, .end = 0x75A40, .first_number = 53, .end_number = 0x80};
/// After the resident instruments and before the reverb's work area, as in the rips of these two games.
inline constexpr SetRoom pe_room{.start = 0x8000, .end = 0x70B00, .first_number = 0x20, .end_number = 0x80};
inline constexpr SetRoom chrono_cross_room{.start = 0x11100, .end = 0x70B00, .first_number = 0x20, .end_number = 0x80};
/// The game has no resident music set, and its effects' sets lie above.
inline constexpr SetRoom ff9_room{.start = 0x3100, .end = 0x43100, .first_number = 0, .end_number = 0x60};

struct Dialect {
  static constexpr int timer_hertz = 4'233'600;

  DialectId id;
  std::string_view name;
  std::string_view games;
  Layout layout;
  InstructionSet instructions;
  std::uint8_t prefix = 0;  // of the song-level opcodes; 0 if they have none
  Encoding encoding;
  Rules rules;
  int timer = 0x44E8;  // counts of `timer_hertz` between interrupts; this gives 240 a second
  BankForm bank;
  SetRoom own_set;
  bool copies_whole_words = false;  // the game drops what follows a song's last multiple of 4 bytes
  bool shifts_set_zero = false;     // see `any_sample_set`

  constexpr bool late() const { return layout == Layout::late; }
  constexpr bool has_instr_pairs() const { return bank == BankForm::instr_pair; }
  constexpr int track_count() const { return encoding.tracks; }
  constexpr int drum_entry_size() const { return encoding.drum_entry_size(); }
  /// Tempo words to a beat a minute.
  constexpr double tempo_per_bpm() const { return 65536.0 * 48 / 60 * timer / timer_hertz; }
  constexpr std::int64_t interrupts_in(int seconds) const { return std::int64_t{seconds} * timer_hertz / timer; }
};

// clang-format off
/// In the order of DialectId.
inline constexpr auto dialects = std::to_array<Dialect>({
  {.id = DialectId::ff7, .name = "ff7", .games = "Final Fantasy VII",
   .layout = Layout::early, .instructions = InstructionSet::ff7, .encoding = {},
   .rules = {}, .timer = 0x43D1, .bank = BankForm::instr_pair, .own_set = ff7_room, .copies_whole_words = true},

  {.id = DialectId::saga, .name = "saga", .games = "SaGa Frontier",
   .layout = Layout::early, .instructions = InstructionSet::saga, .encoding = {},
   .rules = {}, .bank = BankForm::absolute, .own_set = pe_room},

  {.id = DialectId::fm2, .name = "fm2", .games = "Front Mission 2, Chocobo's Mysterious Dungeon",
   .layout = Layout::early, .instructions = InstructionSet::pe, .prefix = 0xFC, .encoding = {},
   .rules = fm2_rules, .bank = BankForm::absolute, .own_set = pe_room},

  {.id = DialectId::pe, .name = "pe", .games = "Parasite Eve",
   .layout = Layout::middle, .instructions = InstructionSet::pe, .prefix = 0xFC, .encoding = {.drums = DrumForm::with_reverb},
   .rules = pe_rules, .bank = BankForm::absolute, .own_set = pe_room},

  {.id = DialectId::am, .name = "am", .games = "Another Mind",
   .layout = Layout::late, .instructions = InstructionSet::ff8, .prefix = 0xFE, .encoding = late_encoding,
   .rules = lom_rules, .bank = BankForm::wide, .own_set = chrono_cross_room},

  {.id = DialectId::ff8, .name = "ff8", .games = "Final Fantasy VIII, SaGa Frontier 2, Chocobo Racing, Racing Lagoon",
   .layout = Layout::late, .instructions = InstructionSet::ff8, .prefix = 0xFE, .encoding = late_encoding,
   .rules = lom_rules, .bank = BankForm::compact, .own_set = chrono_cross_room},

  {.id = DialectId::lom, .name = "lom", .games = "Legend of Mana, Chrono Cross, Vagrant Story, Front Mission 3",
   .layout = Layout::late, .instructions = InstructionSet::lom, .prefix = 0xFE, .encoding = late_encoding,
   .rules = lom_rules, .bank = BankForm::compact, .own_set = chrono_cross_room},

  {.id = DialectId::ff9, .name = "ff9", .games = "Final Fantasy IX",
   .layout = Layout::late, .instructions = InstructionSet::ff9, .prefix = 0xFE, .encoding = late_encoding,
   .rules = ff9_rules, .bank = BankForm::compact, .own_set = ff9_room, .shifts_set_zero = true},
});
// clang-format on

/// A row must stand at its id, and only a dialect that chooses voices can have more tracks than the SPU has voices.
static_assert([] {
  for (std::size_t i = 0; i < dialects.size(); ++i) {
    const Dialect& row = dialects[i];
    if (static_cast<std::size_t>(row.id) != i) return false;
    if (row.rules.voice_choice == VoiceChoice::by_track && row.track_count() > Encoding().tracks) return false;
  }
  return true;
}());

constexpr const Dialect& dialect_of(DialectId id) { return dialects[static_cast<std::size_t>(id)]; }

constexpr const Dialect* find_dialect(std::string_view name) {
  for (const Dialect& dialect : dialects) {
    if (dialect.name == name) return &dialect;
  }
  return nullptr;
}

}  // namespace reprise::akao
