// Where the released builds of Ocarina of Time and Majora's Mask keep their tables.
#pragma once

#include "audioseq/dialect.h"

namespace reprise::rom {

using audioseq::Game;

struct ZeldaVersion {
  Game game;
  std::string_view name;
  std::uint32_t dmadata;
  std::uint32_t code_file;
  std::uint32_t code_address;  // in memory
  std::uint32_t fonts;         // these four are offsets in `code`
  std::uint32_t map;
  std::uint32_t sequences;
  std::uint32_t samples;
};

// Builds that agree in all of this share a row.
// clang-format off
inline constexpr auto zelda_versions = std::to_array<ZeldaVersion>({
    {Game::oot, "gc-eu",          0x7170, 28, 0x80010F00, 0x0FF590, 0x0FF800, 0x0FF9C0, 0x1000B0},
    {Game::oot, "gc-eu-dbg",     0x12F70, 28, 0x8001CE60, 0x138290, 0x138500, 0x1386C0, 0x138DB0},
    {Game::oot, "gc-eu-mq",       0x7170, 28, 0x80010F00, 0x0FF570, 0x0FF7E0, 0x0FF9A0, 0x100090},
    {Game::oot, "gc-eu-mq-dbg",  0x12F70, 28, 0x8001CE60, 0x138270, 0x1384E0, 0x1386A0, 0x138D90},
    {Game::oot, "gc-jp",          0x7170, 27, 0x80010EE0, 0x101DC0, 0x102030, 0x1021F0, 0x1028E0},
    {Game::oot, "gc-us, gc-jp-mq or gc-jp-ce",
                                  0x7170, 27, 0x80010EE0, 0x101DA0, 0x102010, 0x1021D0, 0x1028C0},
    {Game::oot, "gc-us-mq",       0x7170, 27, 0x80010EE0, 0x101D80, 0x101FF0, 0x1021B0, 0x1028A0},
    {Game::oot, "ique-cn",        0xB7A0, 27, 0x80018FA0, 0x1062E0, 0x106550, 0x106710, 0x106E00},
    {Game::oot, "ntsc-1.0",       0x7430, 27, 0x800110A0, 0x1026A0, 0x102910, 0x102AD0, 0x1031C0},
    {Game::oot, "ntsc-1.1",       0x7430, 27, 0x800110A0, 0x102860, 0x102AD0, 0x102C90, 0x103380},
    {Game::oot, "ntsc-1.2",       0x7960, 27, 0x800116E0, 0x102710, 0x102980, 0x102B40, 0x103230},
    {Game::oot, "pal-1.0",        0x7950, 28, 0x800116E0, 0x0FFE60, 0x1000D0, 0x100290, 0x100980},
    {Game::oot, "pal-1.1",        0x7950, 28, 0x800116E0, 0x0FFEA0, 0x100110, 0x1002D0, 0x1009C0},
    {Game::mm, "n64-jp-1.1",     0x1C050, 28, 0x800A75E0, 0x1384A0, 0x138730, 0x138940, 0x139150},
    {Game::mm, "n64-us",         0x1A500, 31, 0x800A5AC0, 0x13B6C0, 0x13B960, 0x13BB70, 0x13C380},
});
// clang-format on

}  // namespace reprise::rom
