// What composers have reported of other tools, and the compiler as a whole.
#include "reprise/compile.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "base/bits.h"
#include "midi_file.h"
#include "support/support.h"

namespace reprise::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsSupersetOf;
using testing::StartsWith;
using testing::UnorderedElementsAre;

Result<Compiled> try_compile(const MidiTrack& track, CompileOptions options) {
  if (options.dialect.empty()) options.dialect = "oot";
  return compile(must(Session::create({}, host_with({}))), "song.mid", midi_file({track}), options);
}

Compiled compiled(const MidiTrack& track, const CompileOptions& options = {.direct = true}) {
  return must(try_compile(track, options));
}

Song song_of(const Compiled& result, const std::string& dialect = "oot") {
  return open_song(result.files, {.dialect = dialect});
}

std::vector<std::string> notes(const Compiled& result, Tick ticks, std::string_view columns) {
  return trace(song_of(result), "notes", ticks, columns);
}

std::vector<std::string> events(const Compiled& result, Tick ticks) {
  return trace(song_of(result), "events", ticks, "tick event value");
}

/// "code bar.beat".
std::vector<std::string> reports_of(const Compiled& result) {
  std::vector<std::string> reports;
  reports.reserve(result.reports.size());
  for (const CompileReport& report : result.reports)
    reports.push_back(fmt::format("{} {}.{}", report.code, report.bar, report.beat));
  return reports;
}

MidiTrack one_note() { return MidiTrack().note(0, 96, 60); }

MidiTrack chord(int size, int time = 0) {
  MidiTrack track;
  for (int i = 0; i < size; ++i) track.note(time, 48, 30 + i);
  return track;
}

/// As if played by hand, so that nothing repeats.
MidiTrack improvisation(int notes) {
  Random random(1);
  MidiTrack track;
  for (int i = 0; i < notes; ++i)
    track.note(24 * i + static_cast<int>(random.next() % 3), 8 + static_cast<int>(random.next() % 12),
               60 + static_cast<int>(random.next() % 4), 40 + static_cast<int>(random.next() % 80));
  return track;
}

MidiTrack riff(const std::vector<int>& shifts) {
  MidiTrack track;
  int time = 0;
  for (const int shift : shifts) {
    for (const int key : {48, 55, 52, 59, 60, 57, 50, 53, 62, 49, 58, 51, 61, 54, 56, 63}) {
      track.note(time, 12, key + shift);
      time += 12;
    }
  }
  return track;
}

TEST(CompileBends, AreRescaledFromGeneralMidisRange) {
  EXPECT_THAT(events(compiled(one_note().bend(24, 4096)), 96), Contains("24 bend_fine 64"));
}

TEST(CompileBends, FollowADeclaredRangeOrTheUsers) {
  const MidiTrack wide = one_note().control(0, 101, 0).control(0, 100, 0).control(0, 6, 12).bend(24, -4096);
  EXPECT_THAT(events(compiled(wide), 96), Contains(testing::AnyOf("24 bend -63", "24 bend -64")));
  EXPECT_THAT(events(compiled(wide, {.direct = true, .bend_range = 24}), 96), Contains("24 bend -127"));
}

TEST(CompileRepairs, StackedNotesKeepTheirLengths) {
  const Compiled result = compiled(MidiTrack().note(192, 96, 60).note(240, 96, 60));
  EXPECT_THAT(notes(result, 384, "tick pitch held"), ElementsAre("192 39 96", "240 39 96"));
  EXPECT_THAT(reports_of(result), ElementsAre("stacked-note 2.2"));
}

TEST(CompileRepairs, NotesAcrossTheLoopPointsKeepTheirLengths) {
  const Compiled result = compiled(MidiTrack()
                                       .note(144, 96, 60)
                                       .note(192, 24, 64)
                                       .note(336, 96, 67)
                                       .marker(192, "loopStart")
                                       .marker(384, "loopEnd"));
  EXPECT_THAT(notes(result, 700, "tick pitch gate"),
              ElementsAre("144 39 96", "192 43 24", "336 46 96", "384 43 24", "528 46 96", "576 43 24"));
  EXPECT_THAT(reports_of(result), ElementsAre("across-the-loop 1.4", "across-the-loop 2.4"));
}

TEST(CompileRepairs, ControllersAreRestoredAtTheLoop) {
  const MidiTrack track = MidiTrack()
                              .control(0, 7, 90)
                              .note(0, 48, 60)
                              .marker(192, "loopStart")
                              .note(192, 48, 60)
                              .control(288, 7, 30)
                              .tempo(288, 400'000)
                              .note(288, 48, 60);
  EXPECT_THAT(events(compiled(track), 400),
              IsSupersetOf({"288 volume 30", "384 volume 90", "288 tempo 150", "384 tempo 120"}));
}

TEST(CompileRepairs, ChordsSpillToFreeChannels) {
  const Compiled result = compiled(chord(6));
  EXPECT_THAT(notes(result, 48, "channel layer"), UnorderedElementsAre("0 0", "0 1", "0 2", "0 3", "1 0", "1 1"));
  EXPECT_THAT(reports_of(result), ElementsAre("spilled 1.1"));
}

TEST(CompileRepairs, OnlyTheChannelCountLosesNotes) {
  const Compiled result = compiled(chord(26, 48), {.dialect = "ff7", .direct = true});
  EXPECT_EQ(result.notes_played, 24);
  EXPECT_THAT(reports_of(result), ElementsAre("effect-voices 0.0", "dropped 1.2", "dropped 1.2"));
}

TEST(CompileRepairs, MorePartsThanChannelsShare) {
  std::vector<MidiTrack> tracks(20);
  for (int i = 0; i < 20; ++i)
    tracks[i].meta(0, 0x21, std::string(1, static_cast<char>(i))).program(0, i).note(0, 48, 40 + i);
  const Compiled result = must(compile(must(Session::create({}, host_with({}))), "a.mid", midi_file(tracks),
                                       {.dialect = "oot", .direct = true}));
  const std::vector<std::string> played = notes(result, 48, "instrument pitch");
  for (int i = 0; i < 20; ++i) EXPECT_THAT(played, Contains(fmt::format("{} {}", i, 19 + i)));
}

TEST(CompileRepairs, LongNotesAndRestsAreSplit) {
  for (const char* dialect : {"oot", "sm64", "ff7", "ff9"}) {
    const Compiled result =
        compiled(MidiTrack().note(0, 40'000, 60).note(80'064, 192, 62), {.dialect = dialect, .direct = true});
    EXPECT_EQ(result.notes_played, 2) << dialect;
    EXPECT_EQ(song_of(result, dialect).info().end.tick, 80'256) << dialect;
  }
}

TEST(CompileRepairs, FarKeysAreReachedByTransposing) {
  const Compiled result = compiled(MidiTrack().note(0, 48, 127).note(48, 48, 21).note(96, 48, 12).note(144, 48, 0));
  EXPECT_THAT(notes(result, 192, "pitch"), ElementsAre("106", "0", "119", "119"));
  EXPECT_THAT(reports_of(result), ElementsAre("moved-octave 1.4"));
}

TEST(CompileTempo, IsRounded) {
  EXPECT_THAT(events(compiled(one_note().tempo(0, 666'667)), 1), Contains("0 tempo 90"));
}

TEST(CompileTempo, AboveTheLimitRescalesTime) {
  const Compiled result = compiled(one_note().note(96, 48, 62).tempo(0, 200'000));
  EXPECT_THAT(events(result, 1), Contains("0 tempo 150"));
  EXPECT_THAT(notes(result, 96, "tick held"), ElementsAre("0 48", "48 24"));
  EXPECT_THAT(reports_of(result), ElementsAre("tempo-rescaled 1.1"));
}

TEST(CompileLoops, AFileWithoutMarksRepeatsFromItsLastBarLine) {
  for (const char* dialect : {"oot", "sm64", "ff7", "ff9"}) {
    const MidiTrack track = one_note().note(400, 20, 62);
    const SongInfo whole = song_of(compiled(track, {.dialect = dialect}), dialect).info();
    EXPECT_EQ(whole.end.tick - whole.loop_start.value().tick, 576) << dialect;
    const SongInfo from_bar = song_of(compiled(track, {.dialect = dialect, .loop_bar = 2}), dialect).info();
    EXPECT_EQ(from_bar.end.tick - from_bar.loop_start.value().tick, 384) << dialect;
    EXPECT_FALSE(song_of(compiled(track, {.dialect = dialect, .no_loop = true}), dialect).info().loop_start) << dialect;
  }
  EXPECT_THAT(error_of(try_compile(one_note(), {.loop_bar = 2})), HasSubstr("no bar 2 to loop to; its last is 1"));
}

TEST(CompileLoops, PlayingOnceIncludesTheEndingAfterTheLoop) {
  const MidiTrack track = one_note().marker(0, "loopStart").marker(192, "loopEnd").note(192, 48, 72);
  EXPECT_THAT(reports_of(compiled(track)), ElementsAre("after-the-loop 2.1"));
  EXPECT_EQ(compiled(track, {.no_loop = true}).notes_played, 2);
}

TEST(CompileLoops, TheLastNoteMayTakeAShorterFormBeforeTheFinalRest) {
  EXPECT_EQ(compiled(MidiTrack().note(0, 34, 60), {.dialect = "ff9", .no_loop = true}).notes_played, 1);
}

TEST(CompileInstruments, SetupAfterANoteInItsTickApplies) {
  const Compiled result = compiled(one_note().program(0, 5).control(0, 7, 70));
  EXPECT_THAT(notes(result, 1, "instrument"), ElementsAre("5"));
  EXPECT_THAT(events(result, 1), Contains("0 volume 70"));
}

TEST(CompileInstruments, GeneralMidiGoesToTheFontsNearest) {
  const Compiled result = compiled(one_note().program(0, 56).note(0, 12, 38, 100, 9), {});
  EXPECT_THAT(notes(result, 1, "instrument pitch"), ElementsAre("5 39", "127 16"));
  EXPECT_EQ(result.font, 3);
  EXPECT_THAT(result.instrument_map, AllOf(HasSubstr("program 56  = slot 5 "), HasSubstr("Trumpet")));
}

TEST(CompileInstruments, ABankWithoutNamesIsJudgedByItsSamples) {
  const MidiTrack band = MidiTrack()
                             .program(0, 48)
                             .note(0, 96, 60)
                             .program(0, 33, 1)
                             .note(0, 96, 36, 100, 1)
                             .note(0, 6, 42, 100, 9)
                             .note(0, 6, 36, 100, 9);
  const Compiled own = compiled(band, {.dialect = "ff7", .file_name = "a.snd", .soundfont = "builtin"});
  const Session session = must(Session::create({.banks = {"a.ALL"}}, host_with(own.files)));
  const Compiled matched = must(compile(session, "a.mid", midi_file({band}), {.dialect = "ff7"}));
  ASSERT_EQ(matched.instruments.size(), 4);
  for (std::size_t i = 0; i < 4; ++i)
    EXPECT_THAT(matched.instruments[i].target, StartsWith(own.instruments[i].target.substr(0, 6))) << i;
}

TEST(CompileInstruments, AMapOverridesAndThePrintedOneChangesNothing) {
  const MidiTrack track = one_note().program(0, 56).note(0, 12, 38, 100, 9).program(0, 47, 1).note(0, 12, 48, 100, 1);
  const auto with_map = [&](std::string_view text) {
    return try_compile(track, {.instrument_map = {"my.map", bytes_of(text)}});
  };
  const Compiled plain = compiled(track, {});
  EXPECT_EQ(must(with_map(plain.instrument_map)).sequence, plain.sequence);
  const Compiled mapped =
      must(with_map("\xEF\xBB\xBFreprise-map 1\r\nProgram 56=slot 0x0E transpose -12 # harp\r\ndrum 38 = drum "
                    "2\r\nprogram 47 = none"));
  EXPECT_THAT(notes(mapped, 1, "instrument pitch"), ElementsAre("14 27", "127 2"));
  EXPECT_THAT(error_of(with_map("reprise-map 2")), HasSubstr("later Reprise"));
  EXPECT_THAT(error_of(with_map("program 1 = slot 2")), HasSubstr("my.map: line 1: a map file starts with"));
  EXPECT_THAT(error_of(with_map("reprise-map 1\n\nprogram 1 = slot 999")),
              HasSubstr("line 3: \"slot\" takes a number"));
}

TEST(CompileInstruments, DirectRemapsNothing) {
  const Compiled result =
      compiled(MidiTrack().program(0, 127, 3).note(0, 12, 30, 100, 3).program(0, 7, 9).note(0, 12, 38, 100, 9));
  EXPECT_THAT(notes(result, 1, "channel instrument pitch"), ElementsAre("3 127 9", "9 7 17"));
}

TEST(CompileSeq64, PassesItsControllersOn) {
  const MidiTrack track = one_note()
                              .event(0, hex("F007 7F7F0401 0040 F7"))
                              .control(0, 11, 80)
                              .control(0, 77, 9)
                              .control(0, 1, 127)
                              .control(0, 8, 20)
                              .bend(24, 8191);
  const Compiled result = compiled(track, {.dialect = "oot", .seq64 = true});
  EXPECT_THAT(events(result, 48), IsSupersetOf({"0 master_volume 64", "0 expression 80", "0 vibrato_depth 9",
                                                "0 pan_weight 20", "24 bend 127"}));
  EXPECT_THAT(std::string(result.sequence.begin(), result.sequence.end()), StartsWith("\xD3\x20\xD5\x32"));
  EXPECT_THAT(events(compiled(one_note(), {.seq64 = true}), 1), Contains("0 master_volume 88"));
  EXPECT_THAT(events(compiled(one_note().control(0, 114, 50), {.fl_studio = true}), 1), Contains("0 master_volume 50"));
}

TEST(CompileSize, RepeatsCostLittleEvenWhenTransposed) {
  for (const char* dialect : {"oot", "ff9"}) {
    const auto size = [&](const std::vector<int>& shifts) {
      return compiled(riff(shifts), {.dialect = dialect, .direct = true}).sequence.size();
    };
    EXPECT_LE(size(std::vector<int>(100)), size({0}) + 32) << dialect;
    EXPECT_LE(size({0, 1, 2, 3, 5, 7, 4, 6, 8}), size({0}) + 8 * 10) << dialect;
  }
}

TEST(CompileSize, OneNoteOverAndOverCostsLittle) {
  MidiTrack track;
  for (int i = 0; i < 20'000; ++i) track.note(i, 1, 60);
  EXPECT_LT(compiled(track).sequence.size(), 120);
}

TEST(CompileSize, ExactMergesNothing) {
  const MidiTrack track = MidiTrack().note(0, 95, 60, 100).note(96, 96, 60, 103).note(192, 96, 60, 103);
  EXPECT_THAT(notes(compiled(track, {.direct = true, .exact = true}), 97, "velocity gate"),
              ElementsAre("100 95", "103 96"));
  EXPECT_THAT(notes(compiled(track), 97, "velocity"), ElementsAre("103", "103"));
}

TEST(CompileSize, LoosensToMeetABudgetOrSaysByHowMuchItCannot) {
  const MidiTrack track = improvisation(500);
  const std::size_t budget = compiled(track).sequence.size() / 2;
  const Compiled result = compiled(track, {.direct = true, .max_size = budget});
  EXPECT_LE(result.sequence.size(), budget);
  EXPECT_EQ(result.notes_played, 500);
  EXPECT_THAT(reports_of(result), Contains("loosened 0.0"));
  EXPECT_THAT(error_of(try_compile(track, {.max_size = 50})), HasSubstr("more than the 50 allowed"));
}

TEST(CompileSize, WarnsOfTheGamesBudget) {
  const Compiled result = compiled(improvisation(5000));
  EXPECT_EQ(result.budget, 0x3800);
  EXPECT_THAT(reports_of(result), ElementsAre("over-budget 0.0"));
  EXPECT_THAT(reports_of(compiled(improvisation(100))), IsEmpty());
}

TEST(CompileVoices, ThePeakAndEachStealAreReported) {
  const Compiled result = compiled(chord(18, 240), {.dialect = "sm64", .direct = true});
  EXPECT_EQ(result.peak_voices, 18);
  EXPECT_EQ(result.voices, 16);
  EXPECT_THAT(reports_of(result), Contains("voices 2.2").Times(2));
}

TEST(CompileVoices, ZeldaLetsGoOfAnOldNoteRatherThanDropANewOne) {
  const Compiled result = compiled(chord(21, 12).note(0, 96, 90).note(24, 12, 80));
  EXPECT_EQ(result.peak_voices, 22);

  EXPECT_THAT(notes(result, 96, "pitch held"), IsSupersetOf({"69 24", "59 12"}));
  EXPECT_THAT(reports_of(result), Contains("cut-short 1.1"));
}

/// Counts upward zero crossings over half a second.
double hertz_of(const Song& song) {
  const std::vector<std::int16_t> samples = render(song, {.fade = 0, .seconds = 0.7});
  const int rate = song.info().sample_rate;
  int crossings = 0;
  for (int frame = rate / 10; frame < rate / 10 + rate / 2; ++frame)
    crossings += static_cast<int>(samples[2 * frame] < 0 && samples[2 * frame + 2] >= 0);
  return 2 * crossings;
}

TEST(CompileBanks, OwnBanksAreInTuneAndSurviveBeingCarried) {
  const MidiTrack flute = MidiTrack().program(0, 79).control(0, 91, 0).note(0, 192, 69);
  for (const auto& [dialect, name] : {std::pair("oot", "a.ootrs"),
                                      {"mm", "a.mmrs"},
                                      {"oot", "a.meta"},
                                      {"sm64", "a.m64"},
                                      {"ff7", "a.snd"},
                                      {"pe", "a.akao"},
                                      {"ff9", "a.akao"}}) {
    const Compiled result = compiled(flute, {.dialect = dialect, .file_name = name, .soundfont = "builtin"});
    const Song song = open_song(
        result.files,
        {.dialect = dialect,
         .banks = std::string(dialect) == "sm64" ? std::vector<std::string>{"a.ctl"} : std::vector<std::string>{}});
    EXPECT_EQ(song.info().instruments.at(0).substitute, "") << name;
    EXPECT_NEAR(hertz_of(song), 440, 4) << dialect << name;
    const std::string other = name == std::string("a.snd") ? "oot" : "ff7";
    const Song carried = song_of(must(compile(song, {.dialect = other})), other);
    EXPECT_EQ(carried.info().instruments.at(0).substitute, "") << name;
    EXPECT_NEAR(hertz_of(carried), 440, 4) << dialect << name;
  }
}

TEST(CompileTempo, ACarriedSongStaysInStep) {
  const Song original =
      song_of(compiled(one_note().tempo(0, 745'000).note(7000, 40, 60), {.dialect = "ff7"}), "ff7");  // 80.54 a minute
  const auto seconds = [](const Song& song) {
    return static_cast<double>(song.info().end.frame - song.info().loop_start.value().frame) / song.info().sample_rate;
  };
  EXPECT_NEAR(seconds(song_of(must(compile(original, {.dialect = "oot"})))), seconds(original), 0.05);
}

TEST(Recompile, ShrinksASongAndKeepsItsEffects) {
  std::string bars;
  for (int i = 0; i < 6; ++i) bars += "b40003 09 02 0d 18 23 2e";
  const Bytes akao = hex("414B414F 0100 4400 0400 000000000000 01000000 0000 E80080 A105 A505" + bars + "A0");
  const Song before = open_song({{"a.snd", akao}}, {.dialect = "ff7"});
  const Compiled result = must(compile(before, {.dialect = "ff7"}));
  EXPECT_LT(result.sequence.size(), akao.size() - 30);
  EXPECT_EQ(trace(song_of(result, "ff7"), "keys", 1500, "tick event pitch"),
            trace(before, "keys", 1500, "tick event pitch"));
}

TEST(Recompile, GivesASequenceShortNotesAndKeepsItsEnvelope) {
  std::string phrase;
  for (int key = 0; key < 30; ++key) phrase += fmt::format("{:02x} 18 64 20", key);
  const Bytes sequence =
      hex("D320 D70001 90000C FD8300 FF  C4 C105 DA001A 880022 FD8300 FF 00 00017FFF FFFF0000" + phrase + "FF");
  const Song before = open_song({{"a.seq", sequence}}, {.dialect = "oot"});
  const Compiled result = must(compile(before, {.dialect = "oot"}));
  EXPECT_LT(result.sequence.size(), sequence.size() / 2);
  EXPECT_EQ(render(song_of(result), {.seconds = 2}), render(before, {.seconds = 2}));
}

TEST(Recompile, KeepsASongThatBranches) {
  const Bytes sequence = hex("D320 D70001 80 FA000C 900010 FD30 FF 00  C4 C105 880019 FD30 FF 27306400 FF");
  const Compiled result = must(compile(open_song({{"a.seq", sequence}}, {.dialect = "oot"}), {.dialect = "oot"}));
  EXPECT_EQ(result.sequence, sequence);
  EXPECT_THAT(reports_of(result), ElementsAre("unchanged 0.0"));
}

MidiTrack random_music(std::uint32_t seed) {
  Random random(seed);
  const auto below = [&](int limit) { return static_cast<int>(random.next() % limit); };
  const int span = 1 + below(1500);
  const int channels = 1 + below(16);
  MidiTrack track = one_note();
  for (int count = below(150); count > 0; --count) {
    const int time = below(span);
    const int channel = below(channels);
    switch (below(12)) {
      case 0: track.program(time, below(128), channel); break;
      case 1: track.bend(time, below(16384) - 8192, channel); break;
      case 2: track.control(time, std::array{1, 7, 10, 11, 64, 91}[below(6)], below(128), channel); break;
      case 3: track.tempo(time, 220'000 + below(900'000)); break;
      default: track.note(time, below(2) == 0 ? below(6) : below(600), below(128), 1 + below(127), channel);
    }
  }
  if (below(2) == 0) track.marker(below(span), "loopStart");
  if (below(2) == 0) track.marker(1 + below(span), "loopEnd");
  return track;
}

// A compile that returns has played its result on the driver and found every note right.
RC_GTEST_PROP(Compile, AnyMusicPlaysAsPlannedOrItsLossesAreReported, (bool direct, bool exact, bool no_loop)) {
  const auto seed = *rc::gen::noShrink(rc::gen::resize(100, rc::gen::arbitrary<std::uint32_t>()));
  const std::vector<DialectInfo> all = dialects();
  const std::string dialect = all[seed % all.size()].name;
  const Result<Compiled> result =
      try_compile(random_music(seed), {.dialect = dialect, .direct = direct, .exact = exact, .no_loop = no_loop});
  RC_ASSERT(dialect + error_of(result) == dialect + "(no error)");
  const auto lost = std::ranges::count_if(result->reports, [](const CompileReport& report) {
    return report.code == "dropped" || report.code == "after-the-loop" || report.code == "no-instrument";
  });
  RC_ASSERT(result->notes_played + lost == result->notes);
}

}  // namespace
}  // namespace reprise::test
