// The generations of the AKAO driver, as rows of data.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace reprise::akao {

enum class DialectId : std::uint8_t { ff7, saga, fm2, pe, am, ff8, lom, ff9 };

enum class Layout : std::uint8_t { early, middle, late };

/// Whose rules a driver follows for notes, pitch and key-offs.
enum class Rules : std::uint8_t { ff7, pe, late };

/// Unless it is held, a note is keyed off so many ticks before its written end.
constexpr int early_key_off = 2;

struct Dialect {
  DialectId id;
  std::string_view name;
  std::string_view games;
  Layout layout;
  Rules rules;
  std::uint8_t prefix;  // of the song-level opcodes; 0 if they have none
  int timer;            // 4,233,600 / timer interrupts a second
  bool dynamic_voices;  // a voice is chosen for each note; these drivers also have the curved pan law
  bool computed_lfos;

  constexpr bool late() const { return rules == Rules::late; }
  constexpr int track_count() const { return layout == Layout::late ? 32 : 24; }
  constexpr int drum_entry_size() const { return layout == Layout::late ? 8 : layout == Layout::middle ? 6 : 5; }
  /// Tempo words to a beat a minute.
  constexpr double tempo_per_bpm() const { return 65536.0 * 48 / 60 * timer / timer_hertz; }

  constexpr std::int64_t interrupts_in(int seconds) const { return std::int64_t{seconds} * timer_hertz / timer; }

  static constexpr int timer_hertz = 4'233'600;
};

inline constexpr std::array<Dialect, 8> dialects{{
    {DialectId::ff7, "ff7", "Final Fantasy VII", Layout::early, Rules::ff7, 0, 0x43D1, false, false},
    {DialectId::saga, "saga", "SaGa Frontier", Layout::early, Rules::ff7, 0, 0x44E8, false, false},
    {DialectId::fm2, "fm2", "Front Mission 2, Chocobo's Mysterious Dungeon", Layout::early, Rules::pe, 0xFC, 0x44E8,
     false, false},
    {DialectId::pe, "pe", "Parasite Eve", Layout::middle, Rules::pe, 0xFC, 0x44E8, true, false},
    {DialectId::am, "am", "Another Mind", Layout::late, Rules::late, 0xFE, 0x44E8, true, false},
    {DialectId::ff8, "ff8", "Final Fantasy VIII, SaGa Frontier 2, Chocobo Racing, Racing Lagoon", Layout::late,
     Rules::late, 0xFE, 0x44E8, true, false},
    {DialectId::lom, "lom", "Legend of Mana, Chrono Cross, Vagrant Story, Front Mission 3", Layout::late, Rules::late,
     0xFE, 0x44E8, true, false},
    {DialectId::ff9, "ff9", "Final Fantasy IX", Layout::late, Rules::late, 0xFE, 0x44E8, true, true},
}};

constexpr const Dialect& dialect_of(DialectId id) { return dialects[static_cast<std::size_t>(id)]; }

constexpr const Dialect* find_dialect(std::string_view name) {
  for (const Dialect& dialect : dialects) {
    if (dialect.name == name) return &dialect;
  }
  return nullptr;
}

}  // namespace reprise::akao
