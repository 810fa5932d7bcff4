#include "music/targets.h"

#include <algorithm>
#include <array>

#include "base/strings.h"

namespace reprise {
namespace {

constexpr bool music = false;
constexpr bool fanfare = true;
constexpr bool unmodified = false;
constexpr bool randomizer = true;
constexpr std::string_view fanfare_suffix = "-fanfare";

/// The median over each game's own songs; scripts/measure-loudness prints these. Majora's Mask and Mario's other
/// releases are taken to be as their kin, less the 6 dB by which Europe's driver is quieter.
constexpr double ocarina_lufs = -20.8;
constexpr double mario_lufs = -15.9;
constexpr double ff7_lufs = -15.3;

// The bytes are those of an ordinary scene. Of the rows that suit a destination, the first is its default.
// clang-format off
constexpr auto table = std::to_array<GameTarget>({
  // name                title                                              dialect    kind     host        bytes             font    layers    chan. voices
  {"oot",               "music in the unmodified Ocarina of Time",          "oot",     music,   unmodified, {0x3800, 0x3800}, 0x2880, {32, 48}, 16, 22, ocarina_lufs},
  {"oot-fanfare",       "a fanfare in the unmodified Ocarina of Time",      "oot",     fanfare, unmodified, {0x07F0, 0x07F0}, 0x0E00, {16, 48}, 16, 22, ocarina_lufs},
  {"ootr",              "music in the Ocarina of Time randomizer",          "oot",     music,   randomizer, {0xE000, 0xE000}, 0x4800, {32, 48}, 16, 22, ocarina_lufs},
  {"ootr-fanfare",      "a fanfare in the Ocarina of Time randomizer",      "oot",     fanfare, randomizer, {0x1000, 0x1000}, 0x4800, {16, 48}, 16, 22, ocarina_lufs},
  {"ootmm-oot",         "music in OoTMM's Ocarina of Time",                 "oot",     music,   randomizer, {0xE000, 0xE000}, 0x4800, {32, 48}, 16, 22, ocarina_lufs},
  {"ootmm-oot-fanfare", "a fanfare in OoTMM's Ocarina of Time",             "oot",     fanfare, randomizer, {0x1000, 0x1000}, 0x4800, {16, 48}, 16, 22, ocarina_lufs},
  {"mm",                "music in the unmodified Majora's Mask",            "mm",      music,   unmodified, {0x4100, 0x4100}, 0x2D00, {32, 48}, 16, 24, ocarina_lufs},
  {"mm-fanfare",        "a fanfare in the unmodified Majora's Mask",        "mm",      fanfare, unmodified, {0x0AF0, 0x0AF0}, 0x2D80, {16, 48}, 16, 24, ocarina_lufs},
  {"mmr",               "music in the Majora's Mask randomizer",            "mm",      music,   randomizer, {0x6000, 0x6000}, 0x2D00, {32, 48}, 16, 24, ocarina_lufs},
  {"mmr-fanfare",       "a fanfare in the Majora's Mask randomizer",        "mm",      fanfare, randomizer, {0x6000, 0x6000}, 0x2D80, {16, 48}, 16, 24, ocarina_lufs},
  {"ootmm-mm",          "music in OoTMM's Majora's Mask",                   "mm",      music,   randomizer, {0x4100, 0x4100}, 0x2D00, {32, 48}, 16, 24, ocarina_lufs},
  {"ootmm-mm-fanfare",  "a fanfare in OoTMM's Majora's Mask",               "mm",      fanfare, randomizer, {0x0AF0, 0x0AF0}, 0x2D80, {16, 48}, 16, 24, ocarina_lufs},
  {"sm64",              "music in Super Mario 64",                          "sm64",    music,   unmodified, {0x4400, 0x4400}, 0x2A00, {24, 36}, 15, 16, mario_lufs},
  {"sm64-fanfare",      "a jingle in Super Mario 64",                       "sm64",    fanfare, unmodified, {0x4400, 0x4400}, 0x2A00, {12, 36},  7, 16, mario_lufs},
  {"sm64-jp",           "music in Super Mario 64 (Japan)",                  "sm64-jp", music,   unmodified, {0x4400, 0x4400}, 0x2A00, {20, 32}, 15, 16, mario_lufs},
  {"sm64-jp-fanfare",   "a jingle in Super Mario 64 (Japan)",               "sm64-jp", fanfare, unmodified, {0x4400, 0x4400}, 0x2A00, {12, 32},  7, 16, mario_lufs},
  {"sm64-eu",           "music in Super Mario 64 (Europe)",                 "sm64-eu", music,   unmodified, {0x4400, 0x4400}, 0x2A00, {36, 48}, 16, 16, mario_lufs - 6},
  {"sm64-eu-fanfare",   "a jingle in Super Mario 64 (Europe)",              "sm64-eu", fanfare, unmodified, {0x4400, 0x4400}, 0x2A00, {12, 48}, 16, 16, mario_lufs - 6},
  {"sm64-sh",           "music in Super Mario 64 (Shindou)",                "sm64-sh", music,   unmodified, {0x4400, 0x4400}, 0x2A00, {36, 48}, 16, 16, mario_lufs},
  {"sm64-sh-fanfare",   "a jingle in Super Mario 64 (Shindou)",             "sm64-sh", fanfare, unmodified, {0x4400, 0x4400}, 0x2A00, {12, 48}, 16, 16, mario_lufs},
  {"mk64",              "music in Mario Kart 64",                           "mk64",    music,   unmodified, {0x5800, 0x5800}, 0x2800, {32, 48}, 16, 24},
  {"sf64",              "music in Star Fox 64",                             "sf64",    music,   unmodified, {0x5000, 0x5000}, 0x2400, {32, 48}, 16, 22},
  {"fzero",             "music in F-Zero X",                                "fzero",   music,   unmodified, {},               0,      {32, 48}, 16, 10},
  // Past the first figure a song spoils a cross-fade, and past the second it overwrites the sound effects.
  {"ff7",               "music in Final Fantasy VII",                       "ff7",     music,   unmodified, {12'304, 24'592}, 0,      {},       16, 16, ff7_lufs},
  {"saga",              "music in SaGa Frontier",                           "saga",    music,   unmodified, {},               0,      {},       24, 24},
  {"fm2",               "music in Front Mission 2",                         "fm2",     music,   unmodified, {},               0,      {},       24, 24},
  {"pe",                "music in Parasite Eve",                            "pe",      music,   unmodified, {},               0,      {},       24, 24},
  {"am",                "music in Another Mind",                            "am",      music,   unmodified, {},               0,      {},       32, 24},
  {"ff8",               "music in Final Fantasy VIII",                      "ff8",     music,   unmodified, {},               0,      {},       32, 24},
  {"lom",               "music in Legend of Mana or Chrono Cross",          "lom",     music,   unmodified, {},               0,      {},       32, 24},
  {"ff9",               "music in Final Fantasy IX",                        "ff9",     music,   unmodified, {},               0,      {},       32, 24},
});
// clang-format on

bool is_zelda(std::string_view dialect) { return dialect == "oot" || dialect == "mm"; }

/// The Ocarina randomizer and OoTMM play one Zelda game's packages in the other.
bool can_host(const GameTarget& target, std::string_view dialect) {
  return target.dialect == dialect || (target.is_randomizer && is_zelda(dialect));
}

std::string names_for(std::string_view dialect) {
  std::vector<std::string> names;
  for (const GameTarget& target : table) {
    if (can_host(target, dialect)) names.emplace_back(target.name);
  }
  return join(names);
}

}  // namespace

std::span<const GameTarget> game_targets() { return table; }

const GameTarget* find_game_target(std::string_view name) {
  const auto is_named = [&](const GameTarget& target) { return same_letters(target.name, name); };
  const auto found = std::ranges::find_if(table, is_named);
  return found == table.end() ? nullptr : &*found;
}

const GameTarget& target_for(const Destination& destination) {
  const auto misfit = [&](const GameTarget& target) {
    return std::array{target.dialect != destination.dialect, target.is_fanfare != destination.is_fanfare,
                      target.is_randomizer != destination.is_randomizer};
  };
  return *std::ranges::min_element(table, {}, misfit);
}

Result<const GameTarget*> target_for(const Destination& destination, std::string_view name) {
  const std::string_view dialect = destination.dialect;
  if (name.empty()) return &target_for(destination);
  if (same_letters(name, "music")) return &target_for({.dialect = dialect});
  if (same_letters(name, "fanfare")) return &target_for({.dialect = dialect, .is_fanfare = true});
  if (same_letters(name, "randomizer"))
    return &target_for({.dialect = dialect, .is_fanfare = destination.is_fanfare, .is_randomizer = true});
  const GameTarget* target = find_game_target(name);
  if (target == nullptr || !can_host(*target, dialect))
    return fail("\"{}\" is no target for a song of {}; choose one of {}", name, dialect, names_for(dialect));
  const GameTarget* twin = find_game_target(std::string(target->name).append(fanfare_suffix));
  return destination.is_fanfare && twin != nullptr ? twin : target;
}

}  // namespace reprise
