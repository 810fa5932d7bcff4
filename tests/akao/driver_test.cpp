// The rules that no probe shows, and what Reprise makes of loops and faults.
#include <fmt/core.h>

#include "akao/detect.h"
#include "akao/trace.h"
#include "reprise/text.hpp"
#include "support/akao_songs.h"

namespace reprise {
namespace {

using test::akao_text_song;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;
using testing::Ne;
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

Song ff7(const std::string& text, int condition = 0) { return akao_text_song("ff7", text, condition); }
Song pe(const std::string& text) { return akao_text_song("pe", text); }
Song ff9(const std::string& text) { return akao_text_song("ff9", text); }

// The expected values of these two come from the retail drivers.
TEST(AkaoDriver, Ff7MatchesARecordedTrace) {
  const Song song =
      ff7("tempo 0x8000 instrument 5 o5 volume 100 pan 32 a32 tune 16 vibrato_depth 255 vibrato 0 3 1 c32 r64 end");
  EXPECT_THAT(key_ons(song, "irq vol_l vol_r pitch"), ElementsAre("5 9400 3199 3444", "16 9400 3199 4588"));
  EXPECT_THAT(rows_of(song, "regs", "pitch", "irq value"), IsSupersetOf({"19 1161", "22 4588"}));
  EXPECT_THAT(rows_of(song, "regs", "koff_lo", "irq"), ElementsAre("1", "3", "11", "13", "23", "25", "29", "31"));
}

TEST(AkaoDriver, Ff9MatchesARecordedTrace) {
  const Song song =
      ff9("tempo 0x8000 instrument 5 o5 volume 100 pan 32 a32 tune 16 vibrato_depth 255 vibrato 0 3 0 c32 r64 end");
  EXPECT_THAT(key_ons(song, "irq voice vol_l vol_r pitch"), ElementsAre("6 0 8051 3401 3444", "17 1 8051 3401 4336"));
  EXPECT_THAT(rows_of(song, "regs", "pitch", "irq value"), IsSupersetOf({"20 1288", "23 4336", "26 1288"}));
  EXPECT_THAT(rows_of(song, "regs", "koff_lo", "irq value"), ElementsAre("17 1", "29 2", "35 2"));
}

TEST(AkaoDriver, TiesAndSlursAreNotStruckAgain) {
  const Song song = ff7("o6 c16 ^16 legato d16 e16 legato_off c16 r16 end");
  EXPECT_THAT(key_ons(song, "tick pitch"), ElementsAre("0 4096", "24 4597", "48 4096"));
  EXPECT_THAT(rows_of(song, "keys", "off", "tick"), ElementsAre("22", "46", "58"));
}

TEST(AkaoDriver, LoopsBreakOnTheirPass) {
  EXPECT_THAT(key_ons(ff7("o6 loop c16 break_on_pass 2 out d16 forever out: e16 end"), "pitch"),
              ElementsAre("4096", "4597", "4096", "5160"));
}

TEST(AkaoDriver, PatternsReturn) {
  EXPECT_THAT(key_ons(ff9("o6 call pattern d16 end pattern: c16 return"), "pitch"), ElementsAre("4096", "4597"));
}

TEST(AkaoDriver, ConditionalJumpsReadTheGame) {
  const std::string track = "o6 jump_if 2 on c16 on: d16 end";
  EXPECT_THAT(key_ons(ff7(track, 1), "pitch"), ElementsAre("4096", "4597"));
  EXPECT_THAT(key_ons(ff7(track, 3), "pitch"), ElementsAre("4597"));
  EXPECT_THAT(ff7(track).info().inputs, ElementsAre("condition"));
}

TEST(AkaoDriver, OnlyLaterDriversJumpOnAConditionOfZero) {
  const std::string track = "o6 jump_if 0 on c16 on: d16 end";
  EXPECT_THAT(key_ons(ff7(track), "pitch"), ElementsAre("4096", "4597"));
  EXPECT_THAT(key_ons(ff9(track), "pitch"), ElementsAre("4597"));
}

TEST(AkaoDriver, OverlayAndAlternateUseASpareVoice) {
  EXPECT_THAT(key_ons(ff7("overlay 1 2 c16 end"), "voice"), ElementsAre("0", "1"));
  EXPECT_THAT(key_ons(ff7("alternate 10 c16 c16 c16 end"), "voice"), ElementsAre("1", "0", "1"));
  EXPECT_THAT(key_ons(ff7("alternate 10 c16 alternate_off c16 alternate 10 c16 end"), "voice"),
              ElementsAre("1", "0", "0"));
}

TEST(AkaoDriver, ReservedVoicesAreForPriorityTracks) {
  const auto voices = [](const std::string& first, const std::string& second) {
    return key_ons(ff9(first + " c16 end\n.track 1\n" + second + " c16 end"), "track voice");
  };
  EXPECT_THAT(voices("reserve 4", "priority_on"), ElementsAre("1 0", "0 4"));
  EXPECT_THAT(voices("reserve 4 reserve_off", "priority_on"), ElementsAre("1 0", "0 1"));
  EXPECT_THAT(voices("reserve 4", "priority_on priority_off"), ElementsAre("0 4", "1 5"));
}

TEST(AkaoDriver, DrumsTakeKeyAndPanFromTheirTable) {
  EXPECT_THAT(key_ons(ff7("drums_on kit c+16 end\nkit:\n.drums\n.drum c+ instrument=1 key=o7c pan=0"), "pitch vol_r"),
              ElementsAre("8192 62"));
}

TEST(AkaoDriver, AnInstrumentsLoopIsReachedThroughTheSilentStub) {
  EXPECT_THAT(key_ons(ff7("instrument 1 c16 instrument_loop 1 c16 end"), "start loop"),
              ElementsAre("4112 4112", fmt::format("{} 4112", akao::silent_stub)));
}

TEST(AkaoDriver, AHeldReleaseOutlastsInstruments) {
  // The bank's release rate is 10, in the low bits.
  EXPECT_THAT(key_ons(pe("hold_release 3 instrument 1 c16 hold_release_off c16 end"), "adsr2"),
              ElementsAre(std::to_string(0x1FC3), std::to_string(0x1FCA)));
}

TEST(AkaoDriver, TracksBeginWithTheDialectsInstrument) {
  EXPECT_EQ(ff7("c16 end").info().instruments.at(0).name, "instrument 20");
  EXPECT_EQ(ff9("c16 end").info().instruments.at(0).name, "instrument 0");
}

TEST(AkaoDriver, AnOddSustainModeFallsOrRises) {
  const auto envelope = [](const Song& song) { return key_ons(song, "adsr2"); };
  EXPECT_EQ(envelope(ff7("sustain_mode 2 c16 end")), envelope(ff7("sustain_mode 3 c16 end")));
  EXPECT_EQ(envelope(ff9("sustain_mode 3 sustain_mode 2 c16 end")), envelope(ff9("sustain_mode 1 c16 end")));
}

TEST(AkaoDriver, AnInstrumentEndsDrumModeOnlyInLateDialects) {
  const std::string kit = " instrument 2 o6 c16 end\nkit:\n.drums\n.drum c instrument=1 key=o7c";
  EXPECT_THAT(key_ons(ff7("drums_on kit" + kit), "pitch"), ElementsAre("8192"));
  EXPECT_THAT(key_ons(ff9("drums_on" + kit), "pitch"), ElementsAre("4096"));
}

TEST(AkaoDriver, ParasiteEvesVolumeScalesItsDrums) {
  const std::string track = "drums_on kit volume 100 c16 volume 50 c16 end\nkit:\n.drums\n.drum c instrument=1";
  const Rows scaled = key_ons(pe(track), "vol_l");
  EXPECT_NEAR(std::stoi(scaled.at(0)), 2 * std::stoi(scaled.at(1)), 3);
  const Rows replaced = key_ons(ff7(track), "vol_l");
  EXPECT_EQ(replaced.at(0), replaced.at(1));
}

TEST(AkaoDriver, ParasiteEvesLookAheadMissesATieBehindAMasterSlide) {
  EXPECT_THAT(rows_of(pe("c16 master 9 ^16 r16 end"), "keys", "off", "tick"), ElementsAre("22"));
  EXPECT_THAT(rows_of(pe("c16 master_slide 9 9 ^16 r16 end"), "keys", "off", "tick"), ElementsAre("10"));
}

TEST(AkaoDriver, APauseHaltsAndMutesEveryTrack) {
  const Song song = ff7("c16 pause r16 c16 end\n.track 1\nc4 c4 end");
  EXPECT_THAT(key_ons(song, "tick track"), ElementsAre("0 0", "0 1"));
  EXPECT_THAT(rows_of(song, "regs", "vol_l", "tick voice value"), Contains("12 1 0"));
}

TEST(AkaoDriver, WholeNotesAreNotKeyedOffEarly) {
  EXPECT_THAT(rows_of(ff9("whole_notes_off c16 whole_notes c16 r16 end"), "keys", "off", "tick"),
              ElementsAre("10", "24"));
}

TEST(AkaoDriver, AReverbSendTurnsTheReverbOn) {
  EXPECT_THAT(key_ons(pe("c16 reverb_send 9 c16 reverb_off c16 reverb_send_slide 4 9 c16 end"), "reverb"),
              ElementsAre("0", "1", "0", "1"));
}

TEST(AkaoDriver, RandomDetuningLastsUntilItIsEnded) {
  EXPECT_THAT(key_ons(ff9("o6 c16 random_detune 64 c16 random_detune_off c16 end"), "pitch"),
              ElementsAre("4096", Ne("4096"), "4096"));
}

TEST(AkaoDriver, SoundEffectsPlayOnTheLastTwoVoices) {
  EXPECT_THAT(key_ons(ff9("sound_effect left right r2 end left: o6 c16 end right: o7 c16 end"), "track voice pitch"),
              ElementsAre("sfx 22 4096", "sfx 23 8192"));
}

TEST(AkaoDriver, TheBarCounterPlacesFindings) {
  const auto warnings = [](const std::string& opening) { return ff7(opening + " c1 c2\n.byte 0xE0").info().warnings; };
  EXPECT_THAT(warnings(""), Contains(HasSubstr("bar 2")));
  EXPECT_THAT(warnings("time_signature 48 3"), Contains(HasSubstr("bar 3")));
  EXPECT_THAT(warnings("bar 10"), Contains(HasSubstr("bar 11")));
}

TEST(AkaoDriver, SkipsTheInstructionsThatDoNothing) {
  for (const akao::Dialect& dialect : akao::dialects) {
    std::string track;
    for (const akao::Opcode& opcode : akao::opcodes()) {
      if (opcode.op != akao::Op::ignored || !opcode.exists_in(dialect)) continue;
      track += std::string(opcode.name) + " ";
      for (const akao::Operand& operand : opcode.operands) track += operand.size() > 0 ? "5 " : "";
    }
    EXPECT_THAT(key_ons(akao_text_song(dialect.name, track + "o6 c16 end"), "tick pitch"), ElementsAre("0 4096"))
        << track;
  }
}

TEST(AkaoDriver, PlaysWhatOnlyALaterStateOfTheGameSelects) {
  const std::string text =
      ".reprise 1 ff7\n.track 0\ntempo 240bpm o5\nwait: r16 jump_if 1 tune jump wait\n"
      "tune: instrument 48 c4 drums_on kit c4 end\nkit:\n.drums\n.drum c instrument=66";
  Player player =
      test::must(test::open_song({{"a.txt", test::bytes_of(text)}}).play({.ending = PlayOptions::Ending::endless}));
  const auto peak_in = [&](double seconds) {
    std::vector<std::int16_t> samples(2 * static_cast<std::size_t>(44'100 * seconds));
    player.render(samples);
    return test::peak_of(samples);
  };
  EXPECT_EQ(peak_in(0.2), 0);
  player.set_game_state({.condition = 1});
  EXPECT_GT(peak_in(0.2), 1000) << "the clarinet";
  peak_in(0.09);
  EXPECT_GT(peak_in(0.2), 1000) << "the snare";
}

TEST(AkaoLoops, TracksOfDifferentLengthsLineUp) {
  EXPECT_EQ(loop_of(ff7("c2 loop c4 c+4 forever\n.track 1\nloop c4 c+4 d4 forever")), std::pair(96, 96 + 288));
}

TEST(AkaoLoops, AFirstPassThatSoundsDifferentIsIntroduction) {
  EXPECT_EQ(loop_of(ff7("loop c4 volume 32 c+4 d4 forever")), std::pair(48, 48 + 144));
}

TEST(AkaoLoops, WhatCannotBeHeardDoesNotDelayTheLoop) {
  EXPECT_EQ(loop_of(ff7("loop c4 vibrato 0 3 1 c+4 forever")), std::pair(0, 96)) << "vibrato of no depth";
  EXPECT_EQ(loop_of(ff7("loop c4 c+4 forever\n.track 1\nc4 r1 end")), std::pair(48, 48 + 96)) << "a closing rest";
}

TEST(AkaoLoops, ATrackThatOnlyConductsCounts) {
  EXPECT_EQ(loop_of(ff7("loop c4 forever\n.track 1\nloop tempo 0x4000 r2 tempo 0x8000 r2 forever")), std::pair(0, 192));
}

TEST(AkaoLoops, StateThatDriftsForEverFallsBackToTheJumps) {
  const Song song = ff7("loop tune_by 1 c1 c+1 forever");
  EXPECT_EQ(loop_of(song), std::pair(0, 384));
  EXPECT_THAT(song.info().warnings, Contains(HasSubstr("different in every pass")));
}

TEST(AkaoLoops, SilenceIsNoEnd) { EXPECT_EQ(loop_of(ff7("c4 loop r1 repeat 20 c4 end")), std::pair(-1, 3936)); }

TEST(AkaoLoops, ASongOfOddSizePlaysAndLoops) {
  const Song song = ff7("tempo 0x66A8 volume 85 instrument 12 o5 loop a8 forever\n.unpadded");
  EXPECT_THAT(song.info().warnings, Contains(HasSubstr("no multiple of 4")));
  EXPECT_EQ(loop_of(song), std::pair(0, 24));
  EXPECT_GT(test::peak_of(test::render(song, {.seconds = 1})), 100);
}

TEST(AkaoFaults, ASongThatGoesAstrayPlaysUpToThere) {
  for (const auto& [track, warning] :
       std::vector<std::pair<std::string, std::string>>{{"c4\n.byte 0xE0", "undefined"},
                                                        {"c4 jump 0x7000", "outside"},
                                                        {"c4 loop forever", "without a note"},
                                                        {"c4 tempo 0 c4", "tempo is 0"}}) {
    const Song song = ff7(track);
    EXPECT_THAT(song.info().warnings, Contains(HasSubstr(warning)));
    EXPECT_EQ(song.info().end.tick, 48);
  }
}

TEST(AkaoFaults, LoopsNestedFourDeepAreCut) {
  EXPECT_THAT(ff7("loop loop loop loop c64 repeat 256 repeat 256 repeat 256 repeat 256 end").info().warnings,
              Contains(HasSubstr("cut here")));
}

TEST(AkaoFaults, ATrackThatNearlySpinsInEveryTickIsStopped) {
  for (const char* track : {"loop c%1 loop loop > repeat 256 repeat 176 forever",
                            "loop loop c%1 jump_if 0 trap repeat 256 end end trap: jump trap"}) {
    const Song song = ff7(track);
    EXPECT_THAT(song.info().warnings, Contains(HasSubstr("without a note"))) << track;
    EXPECT_LT(song.info().end.tick, 100) << track;
  }
}

TEST(AkaoDialects, AllPlayWithTheirOwnBanks) {
  for (const akao::Dialect& dialect : akao::dialects) {
    const Song song = akao_text_song(dialect.name, "instrument 1 o6 c4 end");
    EXPECT_THAT(song.info().warnings, IsEmpty()) << dialect.name;
    EXPECT_THAT(key_ons(song, "pitch"), ElementsAre("4096")) << dialect.name;
  }
}

Bytes bytes_in(std::string_view dialect, const std::string& track) {
  return assemble(test::bytes_of(fmt::format(".reprise 1 {}\n.track 0\n{}", dialect, track))).bytes;
}

TEST(AkaoDialects, ANinthNeedsOnlyARow) {
  akao::Dialect ninth = *akao::find_dialect("ff9");
  ninth.id = static_cast<akao::DialectId>(akao::dialects.size());
  const akao::Song song = test::must(akao::read_song(ninth, bytes_in("ff9", "call a end a: c4 return")));
  std::string log;
  test::must(akao::trace_song(song, akao::tuning_bank(), 0, "ops", 100, [&](std::string_view piece) {
    log += piece;
    return true;
  }));
  EXPECT_EQ(log, "tick,track,offset,opcode\n0,0,66,FE0E\n0,0,71,02\n48,0,72,FE0F\n48,0,70,A0\n");
}

TEST(AkaoDialects, AreToldByHeaderAndOpcodes) {
  const auto possible = [](std::string_view dialect, const std::string& track) {
    Rows names;
    for (const akao::Dialect* each : akao::possible_dialects(bytes_in(dialect, track + " c4 end")))
      names.emplace_back(each->name);
    return names;
  };
  EXPECT_THAT(possible("ff7", "tempo 0x8000"), ElementsAre("ff7", "saga"));
  EXPECT_THAT(possible("ff7", "overlay 1 2"), ElementsAre("ff7"));
  EXPECT_THAT(possible("fm2", "tempo 0x8000"), ElementsAre("fm2"));
  EXPECT_THAT(possible("pe", "tempo 0x8000"), ElementsAre("pe"));
  EXPECT_THAT(possible("lom", "no_restrike"), ElementsAre("lom"));
  EXPECT_EQ(akao::dialect_of_game("Final Fantasy VIII")->name, "ff8");
}

}  // namespace
}  // namespace reprise
