#include "reprise/text.hpp"

#include <fmt/core.h>

#include <set>

#include "base/reader.h"
#include "base/strings.h"
#include "support/support.h"

namespace reprise::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::vector<std::string> mistakes_in(const std::string& text) {
  std::vector<std::string> found;
  for (const Diagnostic& each : assemble(as_bytes(text)).diagnostics)
    found.push_back(fmt::format("{}:{} {}", each.place.line, each.place.column, each.message));
  return found;
}

Bytes assembled(const std::string& text) {
  EXPECT_THAT(mistakes_in(text), IsEmpty());
  return assemble(as_bytes(text)).bytes;
}

/// The bytes of an AKAO song's only track.
Bytes track_of(const std::string& dialect, const std::string& text) {
  const Bytes song = assembled(".reprise 1 " + dialect + "\n.unpadded\n.track 0\n" + text);
  return to_bytes(slice(song, dialect == "ff7" ? 0x16 : dialect == "pe" ? 0x22 : 0x42));
}

Bytes sequence_of(const std::string& text) { return assembled(".reprise 1 oot\n" + text); }

std::string text_of_sequence(const std::string& digits, const std::string& dialect = "oot") {
  return must(disassemble(open_song({{"a.seq", hex(digits)}}, {.dialect = dialect}))).text;
}

TEST(AkaoText, SpellsNotesAsMml) {
  EXPECT_EQ(track_of("ff7", "o5 c+8 ^4 r16 > b48 < x1"), hex("A505 0E 86 93 A6 83 A7 9A"));
  EXPECT_EQ(track_of("ff7", "o5c#8d-8|>e4"), hex("A505 0E 0E A6 2E"));
  EXPECT_EQ(track_of("ff7", "c4. r2.."), hex("02 87  90 91 92"));
}

TEST(AkaoText, GivesTicksAsEachDialectCan) {
  EXPECT_EQ(track_of("ff7", "d%20"), hex("A214 16"));
  EXPECT_EQ(track_of("ff9", "d%20 r%7"), hex("F214 FD07"));
}

TEST(AkaoText, UsesEachDialectsPrefixOffsetsAndTimer) {
  EXPECT_EQ(track_of("ff7", "a: tempo 120bpm jump a"), hex("E8C864 EEFAFF"));
  EXPECT_EQ(track_of("pe", "a: tempo 120bpm jump a"), hex("FC006666 FC06F8FF"));
  EXPECT_EQ(track_of("ff9", "a: tempo 120.0bpm jump a"), hex("FE006666 FE06FAFF"));
  EXPECT_EQ(track_of("ff7", "loop c4 repeat 256 transpose -2"), hex("C8 02 C900 C0FE"));
}

TEST(AkaoText, WorksOutTheHeaderAndPadsTheSong) {
  EXPECT_EQ(assembled(".reprise 1 ff7\n.id 7\n.reverb 4\n.date \"96-12-18 22:46:34\"\n.track 3\nc4 end\n.track 0\nend"),
            hex("414B414F 0700 0C00 0400 961218224634 09000000 0400 0000 02A0 A0 00"));
}

TEST(AkaoText, LaysOutDrumsAndKeySplits) {
  EXPECT_EQ(track_of("ff7", "drums_on kit end\nkit:\n.drums\n.drum c+ instrument=3 key=o5c pan=10"),
            hex("EC0100 A0 0000000000 03 3C 803F 0A"));
  const Bytes late = assembled(
      ".reprise 1 ff9\n.track 0\nend\n.align 4\n.key_splits\n.slots - piano\npiano:\n.zone instrument=2 high=60\n"
      ".zones_end\n.drums\n.drum 0 instrument=9 pan=1 reverb=1");
  EXPECT_EQ(to_bytes(slice(late, 0x30, 8)), hex("14000000 40000000"));
  EXPECT_EQ(to_bytes(slice(late, 0x44, 6)), hex("FFFF 0000 FFFF"));
  EXPECT_EQ(to_bytes(slice(late, 0x64)), hex("02003C007F030700 0000000000000000 093C007F03070081"));
}

TEST(AkaoText, ReadsAsMusicALineToABar) {
  const Song song =
      open_song({{"a.txt", bytes_of(".reprise 1 ff7\n.track 0\ntempo 120bpm a: o5 c2 d2 e%20 r1 jump a")}});
  EXPECT_THAT(must(disassemble(song)).text,
              testing::MatchesRegex(".reprise 1 ff7\n\n.track 0\n  tempo 0x64C8 +; bar 1, 120.0 BPM\ntrack0_loop:\n"
                                    "  o5 c2 d2\n  e%20 r1  jump track0_loop +; bar 2\n  .align 4\n"));
}

std::string akao_text_of(const std::string& track) {
  return must(disassemble(open_song({{"a.txt", bytes_of(".reprise 1 ff7\n.track 0\n" + track)}}))).text;
}

TEST(AkaoText, SpellsOverriddenLengthsInTicks) {
  EXPECT_EQ(track_of("ff7", "l16 f%18 r%6 l1 c%7"), track_of("ff7", "next_length 18 f16 next_length 6 r16 c%7"));
  EXPECT_THAT(akao_text_of("next_length 18 f16 next_length 6 r16 next_length 7 c1 end"),
              HasSubstr("l16 f%18 r%6 l1 c%7  end"));
  EXPECT_THAT(akao_text_of("next_length 18 a: f16 jump a"), HasSubstr("next_length 18")) << "a label parts them";
  EXPECT_FALSE(assemble(bytes_of(".reprise 1 ff7\n.track 0\nl5 c%3 end")).ok);
}

TEST(AkaoText, IndentsLoops) {
  EXPECT_THAT(akao_text_of("c8 loop d32 loop e32 break_on_pass 2 out f32 forever out: repeat 2 g32 end"),
              HasSubstr("\n  loop\n    d32\n    loop\n      e32  break_on_pass 2 track0_branch  f32\n    forever\n\n"
                        "track0_branch:\n  repeat 2\n  g32  end"));
}

TEST(AkaoText, KeepsCommentsInOneColumn) {
  std::string track = "tempo 120bpm loop";
  for (int i = 0; i < 40; ++i) track += fmt::format(" volume_slide 100 {} c+16", i);
  const std::string text = akao_text_of(track + " repeat 2 end\n.byte 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17");
  std::set<std::size_t> columns;
  for (const std::string_view line : split_lines(text)) {
    if (contains(line, ";")) columns.insert(line.find(';'));
  }
  EXPECT_EQ(columns.size(), 1U) << text;
}

TEST(AkaoText, WarnsOfAnAddressThatIsReadFromRawBytes) {
  const auto diagnostics = [](const std::string& track) {
    return assemble(bytes_of(".reprise 1 ff7\n.track 0\n" + track)).diagnostics;
  };
  const std::vector<Diagnostic> found = diagnostics("c4\n.byte 0xEE 0xFC 0xFF");
  ASSERT_EQ(found.size(), 1U);
  EXPECT_EQ(found[0].place.line, 4);
  EXPECT_THAT(found[0].message, HasSubstr("`jump`"));
  EXPECT_TRUE(diagnostics("a: c4 jump a\n.byte 0xEE 0xFC 0xFF").empty()) << "no track reads these";
}

TEST(AkaoText, KeepsAJumpIntoAnInstruction) {
  const Song song = open_song({{"a.txt", bytes_of(".reprise 1 ff7\n.track 0\na: volume 2 c4 jump a+1")}});
  EXPECT_THAT(must(disassemble(song)).text, HasSubstr("jump track0_loop+1"));
}

TEST(AudioseqText, HasAnInstructionSetForEachLevel) {
  EXPECT_EQ(sequence_of("ldchan 2, a transpose -1 end\n.channel\na: noshort transpose -1 ldlayer 1, b end\n"
                        ".layer\nb: transpose -1 notedvg c4, 200, 100, 0 shortdv PITCH_DF4 end"),
            hex("920006 DFFF FF  C4 DBFF 89000D FF  C2FF 2780C86400 68 FF"));
  EXPECT_EQ(assembled(".reprise 1 sm64\n.channel\na: ldlayer 1, a"), hex("910000"));
}

TEST(AudioseqText, KeepsLongFormOperands) {
  EXPECT_EQ(sequence_of("delay 48w delay 48 a: rjump a"), hex("FD8030 FD30 F4FE"));
  EXPECT_THAT(text_of_sequence("FD8030 FD8100 FF"), testing::AllOf(HasSubstr("delay 48w"), HasSubstr("delay 256\n")));
}

TEST(AudioseqText, WritesIntoInstructionsByLabel) {
  EXPECT_THAT(text_of_sequence("C7000005 DD78 FF"),
              testing::AllOf(HasSubstr("stseq 0, patched+1"), HasSubstr("patched:\n  tempo 120")));
}

TEST(AudioseqText, ShowsEnvelopesFiltersAndTables) {
  const std::string text = text_of_sequence(
      "900006 FD30 FF  DA0014 B00020 CC00 C2001C E4 FF 00  00027D00 FFFF0000  001E FF 00  "
      "0001000200030004000500060007FFFF");
  EXPECT_THAT(text, HasSubstr("  .align 2\n\n.envelope\nenvelope:\n  point 2, 32000\n  hang\n"));
  EXPECT_THAT(text, HasSubstr("table:\n  .table entry\n\n.channel\nentry:\n  end\n  .align 16\n"));
  EXPECT_THAT(text, HasSubstr(".filter 1, 2, 3, 4, 5, 6, 7, -1"));
  EXPECT_THAT(text, testing::Not(HasSubstr(".byte")));
}

TEST(AudioseqText, LeavesRawOnlyWhatNothingReaches) {
  const Disassembly result = must(disassemble(open_song({{"a.seq", hex("FB0005 AABB FF")}}, {.dialect = "oot"})));
  EXPECT_THAT(result.text, HasSubstr(".byte 0xAA 0xBB"));
  EXPECT_EQ(result.raw_bytes, 2U);
}

TEST(TextMistakes, AreAllReportedWithTheirPlaceAndTheNearestName) {
  EXPECT_THAT(
      mistakes_in(".reprise 1 ff7\n.track 0\nagain: volme 3 d4\n\tpan 300 c5 jump agian\nvolume\ncall again\nc"),
      ElementsAre("3:8 `volme` is no instruction; did you mean `volume`?",
                  "4:6 the position of `pan` must be a number from 0 to 255, not `300`",
                  HasSubstr("4:10 a length is 1, 2, 4"), "4:18 there is no label `agian`; did you mean `again`?",
                  HasSubstr("5:7 `volume` lacks its level"), "6:1 ff7 has no `call`; it exists in lom, ff9",
                  HasSubstr("7:1 `c` needs a length")));
  EXPECT_THAT(mistakes_in(".reprise 1 oot\npan 3\na: .fill 200\nrjump a\n.layer\nnotedv c7, 1, 1\na:"),
              ElementsAre("2:1 `pan` belongs under `.channel`, and this is under `.sequence`",
                          HasSubstr("4:7 `a` is out of reach"), HasSubstr("6:8 a pitch lies from a0 to c6"),
                          HasSubstr("needs `noshort`"), HasSubstr("7:1 `a:` is defined twice")));
}

TEST(TextMistakes, ShowTheLine) {
  const Assembly assembly = assemble(as_bytes(".reprise 1 ff7\r\n.track 0\r\n/* é */\tpann 3\x1B end"));
  ASSERT_EQ(assembly.diagnostics.size(), 1U);
  EXPECT_EQ(
      describe(assembly.diagnostics[0], "a.txt"),
      "a.txt:3:9: error: `pann` is no instruction; did you mean `pan`?\n    /* é */ pann 3  end\n            ^~~~");
  EXPECT_THAT(assembly.bytes, IsEmpty());
}

TEST(TextMistakes, InTheFirstLineStopAtOnce) {
  EXPECT_THAT(mistakes_in("c4"), ElementsAre(HasSubstr("begins with its format version")));
  EXPECT_THAT(mistakes_in(".reprise 2 ff7"), ElementsAre(HasSubstr("update Reprise")));
  EXPECT_THAT(mistakes_in(".reprise ff7"), ElementsAre(HasSubstr("needs a format version")));
  EXPECT_THAT(mistakes_in(".reprise 1 ff6"), ElementsAre(HasSubstr("no dialect `ff6`")));
}

TEST(TextMistakes, AreBounded) {
  std::string text = ".reprise 1 oot\n";
  EXPECT_THAT(mistakes_in(text + ".fill 65536\nend"), ElementsAre(HasSubstr("3:1 here the song outgrows")));
  EXPECT_THAT(mistakes_in(text + "end /* end"), ElementsAre(HasSubstr("2:5 this comment is never closed")));
  for (int line = 0; line < 500; ++line) text += "wrong\n";
  EXPECT_EQ(mistakes_in(text).size(), 51U);
  EXPECT_THAT(mistakes_in(".reprise 1 ff7\n.track 0\n.track 0\n.track 1"), testing::Contains(HasSubstr("twice")));
  EXPECT_THAT(mistakes_in(".reprise 1 ff7\n.track 0\nend\n.track 1"), ElementsAre(HasSubstr("track 1 has no instr")));
}

TEST(TextFiles, MeanTheSameHoweverTheyAreSaved) {
  const std::string plain = ".reprise 1 ff7\n.track 0\nloop_1: o5 c+8 jump loop_1\n";
  const Bytes expected = assembled(plain);
  EXPECT_EQ(assembled("\xEF\xBB\xBF; mine\r\n.REPRISE\t1\tFF7\r\n.Track 0\rLoop_1:O5\u00A0C+8 JUMP LOOP_1 // end"),
            expected);
  Bytes wide{0xFF, 0xFE};
  for (const char letter : plain) wide.insert(wide.end(), {static_cast<std::uint8_t>(letter), 0});
  EXPECT_TRUE(is_song_text(wide));
  EXPECT_EQ(assemble(wide).bytes, expected);
  EXPECT_TRUE(is_song_text(as_bytes(std::string(250, ' ') + plain)));
  EXPECT_FALSE(is_song_text(as_bytes("Reprise plays songs")));
}

TEST(TextFiles, AreSongsWithTagsAFontAndASourceMap) {
  const Song song =
      open_song({{"a.txt", bytes_of(".reprise 1 mm\n.title \"A \\\"B\\\"; c\"\n.font 3\nvol 9  delay 200\nend")}});
  EXPECT_EQ(song.info().tags.title, "A \"B\"; c");
  EXPECT_THAT(song.info().banks, ElementsAre(testing::StartsWith("font 0x03")));
  EXPECT_THAT(must(disassemble(song)).text,
              testing::StartsWith(".reprise 1 mm\n.title \"A \\\"B\\\"; c\"\n.font 0x03\n"));
  const TextPlace place = place_of(source_of(song)->map, 4).value();
  EXPECT_EQ(std::tuple(place.line, place.column, place.length), std::tuple(4, 8, 9));
  EXPECT_FALSE(place_of(source_of(song)->map, 6));
  EXPECT_THAT(must(with_text(song, ".reprise 1 mm\nend")).info().banks, ElementsAre(testing::StartsWith("font 0x03")));
}

}  // namespace
}  // namespace reprise::test
