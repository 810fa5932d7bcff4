// Packages and banks as people really save them.
#include "container/package.h"

#include <set>

#include "audioseq/scripts.h"
#include "container/package/markers.h"
#include "container/package/tidy.h"

namespace reprise::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Bytes one_note() { return Scripts{{"67 30 7F FF"}}.bytes(); }
Bytes zipped(const std::vector<NamedBytes>& members) { return must(native_host().codecs->zip(members)); }

Bytes utf16(std::string_view text) {
  Bytes bytes{0xFF, 0xFE};
  for (const char letter : text) LittleWriter(bytes).u16(letter);
  return bytes;
}

Package ootrs_with(const Bytes& meta) {
  return must(read_packages({"file.ootrs", {{"a.seq", one_note()}, {"A.META", meta}}})).at(0);
}

/// The song has its own sample, a square wave at 2000 Hz, and nothing is substituted.
void expect_own_sound(const Song& song) {
  EXPECT_THAT(song.info().warnings, IsEmpty());
  EXPECT_NEAR(peak_of(render(song, {.seconds = 0.2})), 4096 * 0.71, 200);
}

TEST(Packages, MetaReadsTheSameHoweverItIsSaved) {
  for (const Bytes& meta :
       {bytes_of("Title\n0x1A\nfanfare\nA,B\n"), bytes_of("\xEF\xBB\xBF Title \r\n1a \r\nFanfare \r\nA, B"),
        utf16("Title\r\n0X1A\r\nFANFARE\r\nA,B\r\n\r\n"), bytes_of("\n\nTitle\r0x1a\rfanfare\rA,B,")}) {
    const Package package = ootrs_with(meta);
    EXPECT_EQ(package.title, "Title");
    EXPECT_EQ(package.font, 0x1A);
    EXPECT_TRUE(package.fanfare);
    EXPECT_THAT(package.groups, ElementsAre("A", "B"));
    EXPECT_THAT(package.flaws, IsEmpty());
  }
}

TEST(Packages, ABadFontLineIsAFlawAndNoError) {
  const Package package = ootrs_with(bytes_of("Title\nbgm\n-"));
  EXPECT_EQ(package.font, std::nullopt);
  EXPECT_THAT(package.flaws, ElementsAre(HasSubstr("line 2")));
  EXPECT_EQ(ootrs_with(bytes_of("\n0x03\nbgm")).title, "file");
}

TEST(Packages, SamplesAreTiedToTheFontInEveryWay) {
  const std::vector<NamedBytes> common{{"Sub/28.ZSEQ", one_note()},
                                       {"Sub/28.zbank", zelda_font(0x1234ABCD, 8, true)},
                                       {"Sub/28.bankmeta", hex("020201FF0101")},
                                       {"__MACOSX/._28.zseq", hex("00")},
                                       {"read me.txt", bytes_of("hello")},
                                       {"Sub/s_1234abcd.zsound", square_frames(8)}};
  const auto with = [&](const char* archive, const char* name, std::string_view text) {
    std::vector<NamedBytes> members = common;
    members.push_back({name, bytes_of(text)});
    return open_song({{archive, zipped(members)}});
  };
  expect_own_sound(with("a.ootrs", "a.meta", "T\n-\nbgm\n\nZSOUND:S_1234ABCD.zsound:1234ABCD"));
  expect_own_sound(with("a.ootrs", "a.meta", "T\n-\nbgm\n\nZSOUND:INST:0:NORM:s_1234abcd.zsound"));
  expect_own_sound(with("a.ootrs", "a.metadata",
                        "metadata:\n  audio samples:\n    s_1234abcd.zsound:\n      temp address: 305441741\n"));
  const Song mm = with("My Song.mmrs", "Categories.txt", "1-2\r\n3");
  expect_own_sound(mm);
  EXPECT_EQ(mm.info().dialect, "mm");
  EXPECT_EQ(mm.info().tags.title, "My Song");
}

TEST(Packages, WhatIsWrittenOpensAgainZippedOrLoose) {
  Package package{.title = "Mine", .sequence = one_note()};
  package.own_font = {zelda_font(0x500000, 8, true),
                      audioseq::read_font_header(zelda_font_header()),
                      {{"s.zsound", square_frames(8), 0x500000}}};
  expect_own_sound(open_song({{"a.ootrs", zipped(write_package(package, "a"))}}));
  expect_own_sound(open_song(write_package(package, "a")));
  std::vector<NamedBytes> files = write_package(package, "a");
  files.insert(files.begin(), {"other.seq", one_note()});
  expect_own_sound(open_song(files, {.banks = {"a.zbank"}}));
  package.game = audioseq::Game::mm;
  must(tidy(package, "a"));
  expect_own_sound(open_song({{"a.mmrs", zipped(write_package(package, "a"))}}));
}

TEST(Packages, ANewMarkerIsNoneThatTheFontHolds) {
  const auto renewed = [](const Bytes& tail) {
    PackageFont font{
        zelda_font(1, 8, true), audioseq::read_font_header(zelda_font_header()), {{"s.zsound", square_frames(8), 1}}};
    BigWriter(font.bytes).bytes(tail);
    must(renew_markers(font, Renew::unsafe));
    EXPECT_EQ(MarkerSurvey(font).places_of(font.samples.at(0)), MarkerSurvey::Places{0x64});
    return font.samples.at(0).address;
  };
  // Each font holds, out of alignment, all the markers that were chosen before.
  Bytes tail{0};
  std::set<std::uint32_t> chosen;
  for (int i = 0; i < 200; ++i) {
    const std::uint32_t marker = renewed(tail);
    EXPECT_TRUE(chosen.insert(marker).second);
    BigWriter(tail).u32(marker);
  }
}

TEST(Packages, ASlotWithNoSoundTakesNoSample) {
  PackageFont font{zelda_font(1, 8, true), audioseq::read_font_header(zelda_font_header())};
  BigWriter(font.bytes, 0x30).u32(0);
  font.samples = {{.name = "s.zsound", .bytes = square_frames(8), .slot = audioseq::Slot{}}};
  EXPECT_FALSE(must(read_package_font(font, nullptr)).samples.at(0).is_known());
}

TEST(Packages, SamplesOfTheGameAreSubstitutedBesideItsOwn) {
  const Song song =
      open_song({{"a.seq", one_note()}, {"a.zbank", zelda_font(0x100, 8, true)}, {"a.bankmeta", zelda_font_header()}});
  EXPECT_THAT(song.info().warnings, ElementsAre(HasSubstr("substitutes")));
  EXPECT_GT(peak_of(render(song, {.seconds = 0.3})), 500);
}

TEST(Packages, ANoteOfLengthZeroLastsAsLongAsItsSample) {
  Package package{.sequence = Scripts{{"67 00 7F 67 10 7F FF"}}.bytes()};
  package.own_font = {zelda_font(1, 2000, false),
                      audioseq::read_font_header(zelda_font_header()),
                      {{"s.zsound", square_frames(2000), 1}}};
  EXPECT_THAT(trace(open_song(write_package(package, "a")), "notes", 200, "tick"), ElementsAre("0", "97"));
}

TEST(Packages, AZseqNameGivesTheFont) {
  for (const char* name : {"my-song_1a_1-2.zseq", "my-song_1a,1,2_.zseq"}) {
    const SongInfo info = open_song({{name, one_note()}}).info();
    EXPECT_THAT(info.banks, ElementsAre("font 0x1A (Grotto)"));
    EXPECT_EQ(info.tags.title, "my-song");
  }
}

TEST(Packages, DamageIsNamed) {
  EXPECT_THAT(error_of(open_album({{"a.ootrs", bytes_of("<html>")}})), HasSubstr("a.ootrs: is not a zip"));
  EXPECT_THAT(error_of(open_album({{"a.mmrs", zipped({{"x.txt", {1}}})}})), HasSubstr("holds no sequence"));
  const Song song = open_song(
      {{"a.seq", one_note()}, {"a.zbank", hex("0000FFFF 00000000 0000FFFF")}, {"a.bankmeta", zelda_font_header()}});
  EXPECT_THAT(song.info().warnings, Contains(HasSubstr("points outside")));
}

TEST(MarioBanks, ACtlBringsItsTblAndFallsBackOnLowerSlots) {
  Bytes ctl = hex("0001 0001 00000010 00000100 00000000  00000001 00000000 00000000 00000000  00000000 00000020");
  BigWriter(ctl, 0x40).bytes(
      hex("00 00 7F 20 00000040  0000000000000000  00000050 3F800000  0000000000000000  0001 7FFF FFFF 0000"));
  BigWriter(ctl, 0x70).bytes(hex("00000000 00000000 00000070 000000A0 00000048"));
  BigWriter(ctl, 0x90).u32(0).u32(128).u32(-1).zeros(36).u32(2).u32(1).zeros(32);
  Bytes tbl = hex("0002 0001 00000010 00000048 00000000");
  BigWriter(tbl).bytes(square_frames(8));
  const Bytes song = Scripts{.layers = {"67 30 7F FF"}, .channel = "C105", .dialect = "sm64"}.bytes();
  const std::vector<NamedBytes> files{{"a.m64", song}, {"sound.ctl", ctl}, {"SOUND.TBL", tbl}};
  expect_own_sound(open_song(files, {.banks = {"sound.ctl"}}));
  expect_own_sound(open_song(files, {.font = 0}));
  EXPECT_THAT(error_of(must(open_album(files, {.banks = {"sound.ctl"}, .font = 9})).song(0)),
              HasSubstr("has no font 0x09"));
}

}  // namespace
}  // namespace reprise::test
