#include "akao/detect.h"
#include "support/akao_songs.h"

namespace reprise {
namespace {

using akao::DialectId;
using test::akao_song;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;
using Rows = std::vector<std::string>;

/// The rows of a log whose first column is `kind`, without that column.
Rows rows_of(const Song& song, std::string_view log, const std::string& kind, const std::string& columns) {
  Rows rows;
  for (const std::string& row : test::trace(song, log, 1000, (log == "keys" ? "event " : "reg ") + columns)) {
    if (row.starts_with(kind + " ")) rows.push_back(row.substr(kind.size() + 1));
  }
  return rows;
}

Rows key_ons(const Song& song, const std::string& columns) { return rows_of(song, "keys", "on", columns); }

std::pair<Tick, Tick> loop_of(const Song& song) {
  return {song.info().loop_start.value_or(Moment{-1}).tick, song.info().end.tick};
}

// The expected values of these two come from the retail drivers.
TEST(AkaoDriver, Ff7MatchesARecordedTrace) {
  const Song song = akao_song("ff7", {"E80080 A105 A505 A864 AA20 68 D810 B5FF B4000301 05 95 A0"});
  EXPECT_THAT(key_ons(song, "irq vol_l vol_r pitch"), ElementsAre("5 9400 3199 3444", "16 9400 3199 4588"));
  EXPECT_THAT(rows_of(song, "regs", "pitch", "irq value"), IsSupersetOf({"19 1161", "22 4588"}));
  EXPECT_THAT(rows_of(song, "regs", "koff_lo", "irq"), ElementsAre("1", "3", "11", "13", "23", "25", "29", "31"));
}

TEST(AkaoDriver, Ff9MatchesARecordedTrace) {
  const Song song = akao_song("ff9", {"FE000080 A105 A505 A864 AA20 68 D810 B5FF B4000300 05 95 A0"});
  EXPECT_THAT(key_ons(song, "irq voice vol_l vol_r pitch"), ElementsAre("6 0 8051 3401 3444", "17 1 8051 3401 4336"));
  EXPECT_THAT(rows_of(song, "regs", "pitch", "irq value"), IsSupersetOf({"20 1288", "23 4336", "26 1288"}));
  EXPECT_THAT(rows_of(song, "regs", "koff_lo", "irq value"), ElementsAre("17 1", "29 2", "35 2"));
}

TEST(AkaoDriver, TiesAndSlursAreNotStruckAgain) {
  const Song song = akao_song("ff7", {"A506 04 88 CC 1A 30 CD 04 93 A0"});
  EXPECT_THAT(key_ons(song, "tick pitch"), ElementsAre("0 4096", "24 4597", "48 4096"));
  EXPECT_THAT(rows_of(song, "keys", "off", "tick"), ElementsAre("22", "46", "58"));
}

TEST(AkaoDriver, LoopsBreakOnTheirPass) {
  EXPECT_THAT(key_ons(akao_song("ff7", {"A506 C8 04 F1020200 1A CA 30 A0"}), "pitch"),
              ElementsAre("4096", "4597", "4096", "5160"));
}

TEST(AkaoDriver, PatternsReturn) {
  EXPECT_THAT(key_ons(akao_song("ff9", {"A506 FE0E0400 1A A0 04 FE0F"}), "pitch"), ElementsAre("4096", "4597"));
}

TEST(AkaoDriver, ConditionalJumpsReadTheGame) {
  const Rows tracks{"A506 EF020100 04 1A A0"};
  EXPECT_THAT(key_ons(akao_song("ff7", tracks, 1), "pitch"), ElementsAre("4096", "4597"));
  EXPECT_THAT(key_ons(akao_song("ff7", tracks, 3), "pitch"), ElementsAre("4597"));
  EXPECT_THAT(akao_song("ff7", tracks).info().inputs, ElementsAre("condition"));
}

TEST(AkaoDriver, OverlayAndAlternateUseASpareVoice) {
  EXPECT_THAT(key_ons(akao_song("ff7", {"F40102 04 A0"}), "voice"), ElementsAre("0", "1"));
  EXPECT_THAT(key_ons(akao_song("ff7", {"F80A 04 04 04 A0"}), "voice"), ElementsAre("1", "0", "1"));
}

TEST(AkaoDriver, ReservedVoicesAreForPriorityTracks) {
  EXPECT_THAT(key_ons(akao_song("ff9", {"FE1004 04 A0", "FE1D 04 A0"}), "track voice"), ElementsAre("1 0", "0 4"));
}

TEST(AkaoDriver, DrumsTakeKeyAndPanFromTheirTable) {
  EXPECT_THAT(key_ons(akao_song("ff7", {"EC0200 0F A0 0000000000 0154803F00"}), "pitch vol_r"), ElementsAre("8192 62"));
}

TEST(AkaoLoops, TracksOfDifferentLengthsLineUp) {
  EXPECT_EQ(loop_of(akao_song("ff7", {"01 C8 02 0D CA", "C8 02 0D 18 CA"})), std::pair(96, 96 + 288));
}

TEST(AkaoLoops, AFirstPassThatSoundsDifferentIsIntroduction) {
  EXPECT_EQ(loop_of(akao_song("ff7", {"C8 02 A820 0D 18 CA"})), std::pair(48, 48 + 144));
}

TEST(AkaoLoops, WhatCannotBeHeardDoesNotDelayTheLoop) {
  EXPECT_EQ(loop_of(akao_song("ff7", {"C8 02 B4000301 0D CA"})), std::pair(0, 96)) << "vibrato of no depth";
  EXPECT_EQ(loop_of(akao_song("ff7", {"C8 02 0D CA", "02 8F A0"})), std::pair(48, 48 + 96)) << "a closing rest";
}

TEST(AkaoLoops, ATrackThatOnlyConductsCounts) {
  EXPECT_EQ(loop_of(akao_song("ff7", {"C8 02 CA", "C8 E80040 90 E80080 90 CA"})), std::pair(0, 192));
}

TEST(AkaoLoops, StateThatDriftsForEverFallsBackToTheJumps) {
  const Song song = akao_song("ff7", {"C8 D901 00 0B CA"});
  EXPECT_EQ(loop_of(song), std::pair(0, 384));
  EXPECT_THAT(song.info().warnings, Contains(HasSubstr("different in every pass")));
}

TEST(AkaoLoops, SilenceIsNoEnd) { EXPECT_EQ(loop_of(akao_song("ff7", {"02 C8 8F C914 02 A0"})), std::pair(-1, 3936)); }

TEST(AkaoLoops, ASongOfOddSizePlaysAndLoops) {
  const Song song = test::open_song(
      {{"a",
        test::hex("414B414F 3412 1600 0400 961218224628 01000000 0000 E8A866 EA0050 A855 AA40 C2 A10C C8 66 CA")}});
  EXPECT_EQ(loop_of(song), std::pair(0, 24));
  EXPECT_GT(test::peak_of(test::render(song, {.seconds = 1})), 100);
}

TEST(AkaoFaults, ASongThatGoesAstrayPlaysUpToThere) {
  for (const auto& [track, warning] :
       std::vector<std::pair<std::string, std::string>>{{"02 E0", "undefined"},
                                                        {"02 EE0070", "outside"},
                                                        {"02 C8 CA", "without a note"},
                                                        {"02 E80000 02", "tempo is 0"}}) {
    const Song song = akao_song("ff7", {track});
    EXPECT_THAT(song.info().warnings, Contains(HasSubstr(warning)));
    EXPECT_EQ(song.info().end.tick, 48);
  }
}

TEST(AkaoFaults, LoopsNestedFourDeepAreCut) {
  EXPECT_THAT(akao_song("ff7", {"C8C8C8C8 06 C900 C900 C900 C900 A0"}).info().warnings,
              Contains(HasSubstr("cut here")));
}

TEST(AkaoFaults, ATrackThatNearlySpinsInEveryTickIsStopped) {
  for (const char* track : {"C8 A201 02 C8 C8 A6 C900 C9B0 CA", "C8 C8 A201 02 EF000400 C900 A0 A0 EEFDFF"}) {
    const Song song = akao_song("ff7", {track});
    EXPECT_THAT(song.info().warnings, Contains(HasSubstr("without a note"))) << track;
    EXPECT_LT(song.info().end.tick, 100) << track;
  }
}

TEST(AkaoDialects, AllPlayWithTheirOwnBanks) {
  for (const akao::Dialect& dialect : akao::dialects) {
    const Song song = akao_song(dialect.name, {"A101 A506 02 A0"});
    EXPECT_THAT(song.info().warnings, IsEmpty()) << dialect.name;
    EXPECT_THAT(key_ons(song, "pitch"), ElementsAre("4096")) << dialect.name;
  }
}

TEST(AkaoDialects, AreToldByHeaderAndOpcodes) {
  const auto possible = [](DialectId id, const std::string& track) {
    Rows names;
    for (const akao::Dialect* each : akao::possible_dialects(test::akao_bytes(dialect_of(id), {track})))
      names.emplace_back(each->name);
    return names;
  };
  EXPECT_THAT(possible(DialectId::ff7, "E80080 02 A0"), ElementsAre("ff7", "saga"));
  EXPECT_THAT(possible(DialectId::ff7, "F40102 02 A0"), ElementsAre("ff7"));
  EXPECT_THAT(possible(DialectId::fm2, "FC000080 02 A0"), ElementsAre("fm2"));
  EXPECT_THAT(possible(DialectId::pe, "FC000080 02 A0"), ElementsAre("pe"));
  EXPECT_THAT(possible(DialectId::lom, "FE13 02 A0"), ElementsAre("lom"));
  EXPECT_EQ(akao::dialect_of_game("Final Fantasy VIII")->name, "ff8");
}

}  // namespace
}  // namespace reprise
