// What the scripts do, seen through traces and surveys.
#include "audioseq/sequencer.h"

#include "audioseq/scripts.h"
#include "audioseq/survey.h"

namespace reprise::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::vector<std::string> notes_of(const Scripts& scripts, std::string_view columns, const OpenOptions& options = {}) {
  return trace(scripts.open(options), "notes", 256, columns);
}

TEST(AudioseqOpcodes, EveryInstructionEncodesAsItWasDecoded) {
  using namespace audioseq;
  for (const Dialect& dialect : audioseq::dialects) {
    for (const Level level : {Level::sequence, Level::channel, Level::layer}) {
      for (int code = 0; code < 256; ++code) {
        Bytes bytes = hex("00 80 05 83 04 05 06 07 08");
        bytes[0] = code;
        const Instruction instruction = Grammar{&dialect, level}.decode(bytes, 0);
        Bytes again;
        encode(instruction, again);
        ASSERT_EQ(again, to_bytes(slice(bytes, 0, instruction.size))) << dialect.name << " " << code;
      }
    }
  }
}

TEST(AudioseqNotes, LongFormsShareLengthButNotGate) {
  EXPECT_THAT(notes_of({{"27 30 64 80  C0 0C  68 18 50  A9 FF 40 FF"}}, "tick pitch velocity length gate held"),
              ElementsAre("0 39 100 48 24 24", "60 40 80 24 24 24", "84 41 127 24 18 18"));
}

TEST(AudioseqNotes, ShortFormsUseTheLayersSettingsAndTables) {
  EXPECT_THAT(notes_of({{"C1 40 C3 10 27 20 68 D0 EF A9 FF"}, "C100 C3"}, "tick pitch velocity length gate"),
              ElementsAre("0 39 64 32 16", "32 40 64 16 8", "48 41 12 32 32"));
}

TEST(AudioseqNotes, DrumsIgnoreTheSequencesTransposition) {
  const Scripts scripts{{"C2 01 4A 10 64 FF", "C6 7F C2 F0 4A 10 64 FF"}, "C100 DB02", "DF04 FD30 FF"};
  EXPECT_THAT(notes_of(scripts, "instrument pitch"), ElementsAre("0 17", "127 252"));
}

TEST(AudioseqNotes, MarioKeepsVelocitiesAbove127) {
  EXPECT_THAT(notes_of({.layers = {"67 10 C8 FF"}, .dialect = "sm64"}, "velocity"), ElementsAre("200"));
}

TEST(AudioseqNotes, SilentNotesStillTakeTheirTime) {
  const Song song = Scripts{{"67 10 64 67 10 64 FF"}, "FD08 C100"}.open();
  EXPECT_THAT(trace(song, "notes", 99, "tick"), ElementsAre("16"));
  EXPECT_THAT(song.info().warnings, Contains(HasSubstr("no instrument")));
}

TEST(AudioseqWaits, ZeroDiffersByDialect) {
  const auto first_tick = [](const char* dialect, const char* layer) {
    return notes_of({.layers = {layer}, .dialect = dialect}, "tick").front();
  };
  EXPECT_EQ(first_tick("oot", "C000 67 10 64 FF"), "1");
  EXPECT_EQ(first_tick("mm", "C000 67 10 64 FF"), "0");
  EXPECT_EQ(first_tick("sm64", "C000 67 10 64 FF"), "1");
  EXPECT_THAT(trace(Scripts{{}, "FD00 DF10"}.open(), "events", 9, "tick event"), ElementsAre("0 volume"));
  EXPECT_THAT(trace(Scripts{.channel = "FD00 DF10", .dialect = "sm64"}.open(), "events", 9, "tick"), ElementsAre("1"));
}

TEST(AudioseqFlow, LoopsAndCallsShareAStack) {
  const Scripts scripts{.layers = {"F802 FC0100 F7 FF"}, .data = "F802 67 04 64 F7 FF"};
  EXPECT_THAT(notes_of(scripts, "tick"), ElementsAre("0", "4", "8", "12"));
}

TEST(AudioseqFlow, AStrayLoopEndDoesNothing) { EXPECT_THAT(notes_of({{"F7 67 04 64 FF"}}, "tick"), ElementsAre("0")); }

TEST(AudioseqFlow, AScriptThatGoesAstrayStopsAlone) {
  for (const auto& [layer, words] :
       {std::pair{"FC0080", "more than four deep"}, {"FB0080", "without waiting"}, {"FBFFFF", "outside the song"}}) {
    const Song song = Scripts{{layer, "67 04 64 67 04 64 FF"}}.open();
    EXPECT_THAT(song.info().warnings, Contains(HasSubstr(words)));
    EXPECT_THAT(trace(song, "notes", 99, "tick layer"), ElementsAre("0 1", "4 1"));
  }
}

/// The codes and offsets of a song's errors.
std::vector<std::string> errors_of(const Scripts& scripts) {
  const audioseq::Song song{audioseq::find_dialect(scripts.dialect), scripts.bytes()};
  std::vector<std::string> errors;
  for (const Finding& finding : audioseq::survey_song(song, {}).findings) {
    if (finding.severity == Severity::error) errors.push_back(fmt::format("{} {:X}", finding.code, *finding.offset));
  }
  return errors;
}

TEST(AudioseqFaults, PointAtTheirCause) {
  EXPECT_THAT(errors_of({.channel = "C100 88F000"}), ElementsAre("runs-off-end 43"));
  EXPECT_THAT(errors_of({.sequence = "91F000 FD10 FF"}), ElementsAre("runs-off-end 8"));
  EXPECT_THAT(errors_of({{"C200 FBF000"}}), ElementsAre("runs-off-end 82"));
  EXPECT_THAT(errors_of({{"C200 C200 C200 FB0080"}}), ElementsAre("spins 86"));
}

TEST(AudioseqFaults, TheZeldaGamesDivideByZero) {
  for (const char* dialect : {"oot", "mm"}) {
    EXPECT_THAT(errors_of({.layers = {"C200 C7012000 67 10 64 FF"}, .dialect = dialect}),
                ElementsAre("divides-by-zero 82"));
    EXPECT_THAT(errors_of({.layers = {"67 10 64 FF"}, .channel = "C100 BA01", .dialect = dialect}),
                ElementsAre("divides-by-zero 46"));
    EXPECT_THAT(errors_of({.layers = {"67 10 64 FF"}, .channel = "C100 BA01 B901", .dialect = dialect}), IsEmpty());
  }
  EXPECT_THAT(errors_of({.layers = {"C7012000 67 10 64 FF"}, .dialect = "fzero"}), IsEmpty());
}

TEST(AudioseqSurvey, ALayerIsHeldUntilItIsFreed) {
  const auto peak = [](const Scripts& scripts) {
    const Survey survey = audioseq::survey_song({audioseq::find_dialect(scripts.dialect), scripts.bytes()}, {});
    return std::tuple(survey.peak_layers.count, survey.peak_layers.tick, survey.peak_channels.count);
  };
  EXPECT_EQ(peak({{"FF"}, "FD05 890080"}), std::tuple(2, 5, 1));
  EXPECT_EQ(peak({{"FF"}, "FD05 90 890080"}), std::tuple(1, 0, 1));
  EXPECT_EQ(peak({{"FF"}, "FD18 890080", "FD10 FB0008"}), std::tuple(2, 24, 1)) << "in the second pass";
  EXPECT_EQ(peak({.sequence = "D700F0 FE FF", .dialect = "sm64"}), std::tuple(0, 0, 5));
}

TEST(AudioseqFlow, ScriptsRewriteThemselvesAndUseTables) {
  EXPECT_THAT(notes_of({{"67 10 64 FF"}, "C100 CC05 C7400080"}, "pitch"), ElementsAre("5"));
  EXPECT_THAT(notes_of({.channel = "C100 C20100 CC01 98", .data = "0000 0104 41 10 64 FF"}, "pitch"), ElementsAre("1"));
}

TEST(AudioseqFlow, PortsAndTheVariationStandInForTheGame) {
  const std::string sequence = "82 F9000E DF0C FD30 FF";
  const Scripts zelda{.layers = {"67 10 64 FF"}, .sequence = sequence};
  EXPECT_THAT(zelda.open().info().inputs, ElementsAre("port 2"));
  EXPECT_THAT(notes_of(zelda, "pitch"), ElementsAre("39"));
  EXPECT_THAT(notes_of(zelda, "pitch", {.game = {.ports = {-1, -1, 1}}}), ElementsAre("51"));
  const Scripts mario{.layers = {"67 10 64 FF"}, .sequence = sequence, .dialect = "sm64"};
  EXPECT_THAT(mario.open().info().inputs, ElementsAre("variation"));
  EXPECT_THAT(notes_of(mario, "pitch"), ElementsAre("51"));
  EXPECT_THAT(notes_of(mario, "pitch", {.game = {.variation = true}}), ElementsAre("39"));
}

TEST(AudioseqFlow, RandomNumbersFollowTheSeed) {
  const Scripts scripts{{"67 10 64 FF"}, "C100 B840 C7400080"};
  const auto pitch = [&](std::uint32_t seed) { return notes_of(scripts, "pitch", {.game = {.seed = seed}}).front(); };
  EXPECT_EQ(pitch(0), "0");
  EXPECT_EQ(pitch(7), pitch(7));
  EXPECT_NE(pitch(7), pitch(8));
}

TEST(AudioseqFlow, OtherSequencesAreLoadedAndRun) {
  using namespace audioseq;
  struct Pitches : Observer {
    void note_on(Place /*layer*/, const Note& note) override { heard.push_back(note.pitch); }
    std::vector<int> heard;
  } pitches;
  const Dialect* oot = find_dialect("oot");
  const Library game{oot, "", {{hex("41 10 64 FF"), {}}, {Scripts{{"42 10 64 FF"}}.bytes(), {3}}}};
  const Scripts loader{.layers = {"67 10 64 FF"}, .sequence = "B0 00 0080 FD20 C4FF01"};
  const audioseq::Song song{.dialect = oot, .bytes = loader.bytes(), .library = std::make_shared<Library>(game)};
  Sequencer sequencer(song, {});
  while (sequencer.next_tick(pitches)) {
  }
  EXPECT_THAT(pitches.heard, ElementsAre(1, 2));
  EXPECT_THAT(loader.open().info().warnings, Contains(HasSubstr("another sequence")));
}

TEST(AudioseqTime, AMinuteOfBeatsTakesAMinute) {
  const auto seconds = [](const char* dialect, bool pal) {
    const Song song = Scripts{.sequence = "DD78 FD9680 FF", .dialect = dialect}.open({.game = {.pal = pal}});
    return static_cast<double>(song.info().end.frame) / song.info().sample_rate;
  };
  EXPECT_NEAR(seconds("oot", false), 60 / 0.99988, 0.012);
  EXPECT_NEAR(seconds("oot", true), 60 / 0.99999, 0.012);
  EXPECT_NEAR(seconds("sm64", false), 60 / 0.99988, 0.012);
  EXPECT_NEAR(seconds("sm64-jp", false), 60 / 0.99710, 0.012);
  EXPECT_NEAR(seconds("sm64-eu", false), 60 / 0.99994, 0.012);
}

TEST(AudioseqTime, TempoIsCutToTheDriversLimit) {
  const SongInfo info = Scripts{.sequence = "DDFF FD8700 FF"}.open().info();
  EXPECT_NEAR(static_cast<double>(info.end.frame) / info.sample_rate, 0x700 / 179.478, 0.02);
  EXPECT_THAT(info.warnings, Contains(HasSubstr("224 BPM")));
}

TEST(AudioseqLoops, RunFromWhereTheJumpLands) {
  const auto loop = [](const char* sequence) {
    const SongInfo info = Scripts{.sequence = sequence}.open().info();
    return info.loop_start ? std::pair(info.loop_start->tick, info.end.tick) : std::pair(-1, info.end.tick);
  };
  EXPECT_EQ(loop("FD10 FD20 FB000A"), std::pair(16, 48));
  EXPECT_EQ(loop("FD10 FD20 CC00 FA000A"), std::pair(16, 48));
  EXPECT_EQ(loop("F803 FD10 F7 FF"), std::pair(-1, 48));
  EXPECT_EQ(loop("CC03 FD10 C801 F302 F4F8 FF"), std::pair(-1, 48)) << "a count in V is no loop";
  EXPECT_EQ(loop("FE 00 FA0008 FF"), std::pair(-1, 32768)) << "nor is waiting for a channel";
}

TEST(AudioseqLoops, TempoZeroIsCutAfterTenMinutes) {
  const SongInfo info = Scripts{.layers = {"67 7F 64 FF"}, .sequence = "DD00 FD7F FF"}.open().info();
  EXPECT_NEAR(static_cast<double>(info.end.frame) / info.sample_rate, 600, 61);
  EXPECT_THAT(info.warnings, Contains(HasSubstr("neither ends nor repeats")));
}

TEST(AudioseqDetection, TheLayerStartTellsTheFamily) {
  const auto info = [](const char* name, const Scripts& scripts) {
    return open_song({{name, scripts.bytes()}}).info();
  };
  const Scripts zelda{{"67 10 64 FF"}};
  const Scripts mario{.layers = {"67 10 64 FF"}, .dialect = "sm64"};
  EXPECT_EQ(info("a.bin", zelda).dialect, "oot");
  EXPECT_THAT(info("a.bin", zelda).other_dialects, ElementsAre("mm"));
  EXPECT_EQ(info("a.zseq", zelda).dialect, "mm");
  EXPECT_EQ(info("a.m64", zelda).dialect, "oot");
  EXPECT_EQ(info("a.SEQ", mario).dialect, "sm64");
  EXPECT_THAT(info("a.com", mario).other_dialects, IsEmpty());
  EXPECT_EQ(info("a.seq", {{"67 10 64 FF"}, "C100 A5"}).dialect, "mm");
  EXPECT_THAT(error_of(open_album({{"a.m64", bytes_of("M64\x1A movie")}})), HasSubstr("movie"));
}

}  // namespace
}  // namespace reprise::test
