// What the disassembler and detection make of tables and buffers, and what the assembler warns of.
#include "audioseq/probes.h"
#include "reprise/check.hpp"
#include "reprise/text.hpp"

namespace reprise::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;

const std::string two_tunes = ".layer\nlow: notedv 1, 8, 100  end\nhigh: notedv 2, 8, 100  end\n";
const std::string two_starts = ".channel\none: ldlayer 0, low  end\ntwo: ldlayer 0, high  end\n" + two_tunes;

Bytes bytes_from(const std::string& text) { return assemble(as_bytes(text)).bytes; }

/// The pitches that a song plays after it is disassembled and everything is moved by two bytes.
std::vector<std::string> pitches_after_edit(const SmallSong& song) {
  Disassembly result = must(disassemble(song.open()));
  EXPECT_THAT(result.warnings, IsEmpty()) << result.text;
  result.text.insert(result.text.find("  initchan"), "  vol 90\n");
  result.text = result.text.substr(0, result.text.find("\n.layer")) + "\n.fill 32" +
                result.text.substr(result.text.find("\n.layer"));
  return trace(ProbeSession(song.dialect).open(result.text), "notes", 99, "pitch");
}

TEST(AudioseqLayout, FollowsATableToItsUseThroughJumpsAndCalls) {
  const std::string data = two_starts + ".align 2\nchoices: .table one two\nnumbers: .array 1 2";
  const std::string other_use = "dyntbl numbers  ldi 0  dyntblv  ";
  EXPECT_THAT(pitches_after_edit({.channel = other_use + "dyntbl choices  jump go  go: dyncall", .data = data}),
              ElementsAre("2"));
  EXPECT_THAT(pitches_after_edit(
                  {.channel = other_use + "call set  dyncall  jump on  set: dyntbl choices  end  on:", .data = data}),
              ElementsAre("2"));
}

TEST(AudioseqLayout, FollowsAddressesThroughThePointer) {
  EXPECT_THAT(pitches_after_edit({.channel = "ldi 0  ldseqtoptr tables  vol 99  ptrtodyntbl  ldi 1  dyncall",
                                  .data = two_starts + ".align 2\ntables: .table inner\ninner: .table one two"}),
              ElementsAre("2"));
  EXPECT_THAT(pitches_after_edit({.channel = "ldi 1  ldseqtoptr tunes  stptrtoseq start+1  start: ldlayer 0, low",
                                  .data = two_tunes + ".align 2\ntunes: .table low high"}),
              ElementsAre("2"));
  EXPECT_THAT(
      pitches_after_edit({.channel = "ldptr high  stptrtoseq start+1  start: ldlayer 0, low", .data = two_tunes}),
      ElementsAre("2"));
}

TEST(AudioseqLayout, LeavesANumberInThePointerAsItIs) {
  const SmallSong song{.channel = "ldptr 20  stptrtoseq f+1  f: freqscale 0"};
  EXPECT_THAT(must(disassemble(song.open())).text, HasSubstr("ldptr 20"));
}

TEST(AudioseqLayout, ShowsRoomForAnotherSequenceAsSpace) {
  const Bytes loader = bytes_from(
      ".reprise 1 oot\nmutebhv 0x20\nagain: ldseq 1, 3, room  delay 48  call room  jump again\n"
      ".align 16\nroom: .buffer 256");
  for (const char* name : {"a.seq", "a.bin"}) {
    const Song song = open_song({{name, loader}});
    EXPECT_EQ(song.info().dialect, "oot");
    EXPECT_THAT(must(disassemble(song)).text, HasSubstr(".buffer 256"));
  }
}

TEST(AudioseqLayout, DetectionFindsNotesThatOnlyATableReaches) {
  const std::string text =
      ".reprise 1 oot\nmutebhv 0x20  initchan 1  ldchan 0, chan  delay 9  end\n.channel\n"
      "chan: noshort  dellayer 0  cdelay 0  cdelay 1  dyntbl choices  ldi 0  dyncall  delay 9  end\n" +
      two_starts + ".align 2\nchoices: .table one two";
  EXPECT_EQ(open_song({{"a.seq", bytes_from(text)}}).info().dialect, "oot");
}

std::vector<Diagnostic> diagnostics_of(const SmallSong& song) { return assemble(as_bytes(song.text())).diagnostics; }

auto one_warning(const std::string& words) {
  return ElementsAre(
      AllOf(Field(&Diagnostic::severity, Severity::warning), Field(&Diagnostic::message, HasSubstr(words))));
}

TEST(AudioseqWarnings, RawBytesMayHoldAddresses) {
  EXPECT_THAT(diagnostics_of({.sequence = ".byte 0x91 0x00 0x0C"}), one_warning("may hold addresses"));
  EXPECT_THAT(diagnostics_of({.sequence = ".byte 0xDB 0x40", .data = ".byte 0x00 0x09"}), IsEmpty());
  // The table is reached only by a sum, so nothing tells where it is.
  const SmallSong computed{.channel = "ldptr 0x7000  ptradd hidden-0x7000  ptrtodyntbl  ldi 0  dyncall",
                           .data = two_starts + "hidden: .table one two"};
  EXPECT_THAT(must(disassemble(computed.open())).warnings, ElementsAre(HasSubstr("may hold addresses")));
}

TEST(AudioseqWarnings, AnInstructionThatTheDialectLacksAssemblesAsItDid) {
  const SmallSong song{.dialect = "fzero", .channel = "rldlayer 1, tune"};
  EXPECT_THAT(diagnostics_of(song), one_warning("fzero has no `rldlayer`"));
  EXPECT_EQ(bytes_from(song.text()), bytes_from(SmallSong{.channel = song.channel}.text()));
  const auto missing = AllOf(Field(&Finding::code, "missing-instruction"), Field(&Finding::severity, Severity::error));
  EXPECT_THAT(must(check(song.open())).findings, Contains(missing));
  const SmallSong unrun{.dialect = "sm64-eu", .channel = "ldi 0  beqz on  unused_d6 0xC4  on:"};
  EXPECT_THAT(must(check(unrun.open())).findings, Contains(missing));
}

TEST(AudioseqWarnings, AnInstructionThatTheDialectIgnoresIsNamed) {
  const SmallSong song{.dialect = "fzero", .sequence = "mutebhv 0x20", .channel = "vibdepth 40"};
  EXPECT_THAT(diagnostics_of(song), one_warning("`vibdepth` but does nothing"));
  EXPECT_THAT(must(check(song.open())).findings, Contains(Field(&Finding::code, "ignored-instruction")));
}

}  // namespace
}  // namespace reprise::test
