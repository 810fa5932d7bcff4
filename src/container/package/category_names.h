// The categories of Majora's Mask's packages, with the names that the YAML form gives them. A number from 0x100 on is
// the slot of one song: 0x100 plus the number of the game's sequence.
#pragma once

#include <array>
#include <string_view>

namespace reprise {

struct CategoryName {
  int number;
  std::string_view name;
};

// clang-format off
inline constexpr auto music_categories = std::to_array<CategoryName>({
    {0x00, "Fields"}, {0x01, "Towns"}, {0x02, "Dungeons"}, {0x03, "Indoors"}, {0x04, "Minigames"},
    {0x05, "ActionThemes"}, {0x06, "CalmThemes"}, {0x07, "Fights"}, {0x16, "Cutscenes"}, {0x102, "TerminaField"},
    {0x103, "PursuitTheme"}, {0x104, "MajorasTheme"}, {0x105, "ClockTower"}, {0x106, "StoneTower"},
    {0x107, "InvertedStoneTower"}, {0x10B, "HealingTheme"}, {0x10C, "SouthernSwamp"}, {0x10D, "AliensTheme"},
    {0x10E, "BoatCruise"}, {0x10F, "SharpsCurse"}, {0x110, "GreatBay"}, {0x111, "IkanaCanyon"}, {0x112, "DekuPalace"},
    {0x113, "Snowhead"}, {0x114, "PiratesFortress"}, {0x115, "ClockTown1"}, {0x116, "ClockTown2"},
    {0x117, "ClockTown3"}, {0x118, "FileSelect"}, {0x11A, "SmallEnemy"}, {0x11B, "BossEnemy"}, {0x11B, "BossBattle"},
    {0x11C, "WoodfallTemple"}, {0x11F, "House"}, {0x125, "MinigameTheme"}, {0x126, "GoronRace"},
    {0x127, "MusicBoxHouse"}, {0x128, "GreatFairysFountain"}, {0x128, "FairysFountain"}, {0x129, "ZeldasTheme"},
    {0x12A, "RosaSistersTheme"}, {0x12C, "CuriosityShop"}, {0x12C, "MarineResearchLab"}, {0x12D, "GiantsTheme"},
    {0x12E, "GuruGurusTheme"}, {0x12F, "RomaniRanch"}, {0x130, "GoronShrine"}, {0x131, "MayorsOffice"},
    {0x136, "ZoraHall"}, {0x138, "BigEnemy"}, {0x138, "MinibossBattle"}, {0x13A, "AstralObservatory"},
    {0x13B, "SecretGrotto"}, {0x13C, "MilkBar"}, {0x13E, "WoodsOfMystery"}, {0x13E, "MysteryWoods"},
    {0x140, "HorseRace"}, {0x142, "GormanBrosTheme"}, {0x143, "WitchesTheme"}, {0x143, "KoumeAndKotakesTheme"},
    {0x144, "ItemShop"}, {0x145, "OwlsTheme"}, {0x145, "KaeporaGaeborasTheme"}, {0x146, "MinigameShop"},
    {0x150, "SwordSchool"}, {0x157, "FinalHours"}, {0x165, "SnowheadTemple"}, {0x166, "GreatBayTemple"},
    {0x169, "MajorasWrath"}, {0x16A, "MajorasIncarnation"}, {0x16B, "MajorasMask"}, {0x16C, "JapasRoom"},
    {0x16D, "TijosRoom"}, {0x16E, "EvansRoom"}, {0x16F, "IkanaCastle"}, {0x170, "GiantsAppear"},
    {0x171, "KamarosTheme"}, {0x172, "CremiasTheme"}, {0x173, "KeatonsTheme"}, {0x176, "TitleDemo"},
    {0x17B, "MoonEnraged"}, {0x17D, "ReunionTheme"},
});

inline constexpr auto fanfare_categories = std::to_array<CategoryName>({
    {0x08, "ItemFanfares"}, {0x09, "EventFanfares"}, {0x10, "ClearFanfares"}, {0x108, "EventFail1"},
    {0x109, "EventFail2"}, {0x119, "EventSuccess"}, {0x120, "GameOver"}, {0x121, "BossDefeated"}, {0x122, "ItemGet"},
    {0x124, "HeartContainerGet"}, {0x12B, "OpenChest"}, {0x137, "MaskGet"}, {0x139, "HeartPieceGet"},
    {0x13D, "TruthRevealed"}, {0x13F, "GoronRaceWin"}, {0x141, "HorseRaceWin"}, {0x152, "SongGet"},
    {0x155, "SoaringTheme"}, {0x177, "TempleAppears"}, {0x178, "TempleClearShort"}, {0x179, "TempleClearLong"},
    {0x17C, "GiantsLeave"}, {0x17E, "MoonDestroyed"},
});
// clang-format on

}  // namespace reprise
