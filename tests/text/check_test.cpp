#include "reprise/check.hpp"

#include <fmt/core.h>

#include "audioseq/scripts.h"
#include "base/reader.h"
#include "reprise/level.hpp"
#include "reprise/text.hpp"
#include "support/support.h"

namespace reprise::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::IsEmpty;

Song song_in_text(const std::string& text) { return open_song({{"a.txt", bytes_of(text)}}); }

std::string akao_text(const std::string& body, const std::string& dialect = "ff7") {
  return fmt::format(".reprise 1 {}\n.track 0\ntempo 240bpm volume 40 o5\n{}", dialect, body);
}

std::string n64_text(const std::string& layer, const std::string& opening = "", const std::string& dialect = "oot") {
  return fmt::format(
      ".reprise 1 {}\ninitchan 1 {}\nldchan 0, a delay 96 end\n.channel\na: noshort instr 1 ldlayer 0, b delay 96 end\n"
      ".layer\nb: {}",
      dialect, opening, layer);
}

std::vector<std::string> faults_of(const Song& song, const CheckOptions& options = {}) {
  std::vector<std::string> found;
  for (const Finding& finding : must(check(song, options)).findings) {
    found.push_back(fmt::format("{} {}{}", finding.severity == Severity::error ? "error" : "warning", finding.code,
                                finding.track ? fmt::format(" {}", *finding.track) : ""));
  }
  return found;
}

std::vector<std::string> faults_of(const std::string& text, const CheckOptions& options = {}) {
  return faults_of(song_in_text(text), options);
}

constexpr const char* one_note = "notedv c4, 48, 80 end";

TEST(Check, FindsNothingInASoundSongAndGivesItsFigures) {
  std::size_t heard = 0;
  const Song song = song_in_text(akao_text("c4 end\n.track 1\nvolume 40 o5 e4 end"));
  const CheckReport report =
      must(check(song, {.listener = [&](auto samples) { return (heard += samples.size()) > 0; }}));
  const std::vector<std::int16_t> samples = render(song, {.loops = 1, .fade = 0});
  EXPECT_THAT(report.findings, IsEmpty());
  EXPECT_EQ(report.bytes, 40U);
  EXPECT_EQ(report.peak_voices, 2);
  EXPECT_EQ(report.peak, peak_of(samples) / 32768.0);
  EXPECT_EQ(heard, samples.size());
  EXPECT_TRUE(report.estimated);
}

TEST(Check, PlacesAFindingByTrackBarAndOffset) {
  const Finding finding = must(check(song_in_text(akao_text("c1 c1\n.byte 0xE3")))).findings.at(0);
  EXPECT_EQ(finding.code, "undefined-opcode");
  EXPECT_EQ(std::tuple(finding.track, finding.bar, finding.offset), std::tuple(0, 3, 0x1F));
}

TEST(Check, FindsAkaoFaults) {
  EXPECT_THAT(faults_of(akao_text("c8 c8 c8")), ElementsAre("error runs-off-end 0"));
  EXPECT_THAT(faults_of(akao_text("c8 a: jump a")), ElementsAre("error spins 0"));
  EXPECT_THAT(faults_of(akao_text("loop loop loop loop loop c64 repeat 2 repeat 2 repeat 2 repeat 2 repeat 2 end")),
              Contains("error stack-overflow 0"));
  EXPECT_THAT(faults_of(akao_text("c8 end\n.unpadded")), ElementsAre("warning odd-size"));
  EXPECT_THAT(faults_of(akao_text("tempo_slide 4 20bpm c8 end")), ElementsAre("warning tempo-over-limit 0"));
  EXPECT_THAT(faults_of(akao_text("c8 end"), {.max_size = 20}), ElementsAre("error too-large"));
}

TEST(Check, FindsClippingAndStolenVoices) {
  std::string tracks;
  for (int track = 1; track < 26; ++track) tracks += fmt::format(".track {}\no5 r%{} c2 end\n", track, track);
  EXPECT_THAT(faults_of(akao_text("c2 end\n" + tracks, "ff9")),
              testing::IsSupersetOf({"warning clipping", "warning voice-stolen 24"}));
}

TEST(Check, FindsTracksThatDrift) {
  const std::string steady = "a: c2 d2 jump a\n.track 1\nvolume 9 b: c4 jump b\n.track 2\nvolume 9 c: e2 f2 ";
  EXPECT_THAT(faults_of(akao_text(steady + "jump c")), IsEmpty());
  EXPECT_THAT(faults_of(akao_text(steady + "g8 jump c")), ElementsAre("warning tracks-drift 2"));
  const std::string layers =
      ".reprise 1 oot\nldchan 0, a ldchan 1, b x: delay 192 jump x\n.channel\n"
      "a: noshort instr 1 ldlayer 0, c y: delay 99 jump y\nb: noshort instr 1 ldlayer 0, d jump y\n"
      ".layer\nc: notedv c4, 96, 50 jump c\nd: notedv e4, ";
  EXPECT_THAT(faults_of(layers + "48, 50 jump d"), IsEmpty());
  EXPECT_THAT(faults_of(layers + "100, 50 jump d"), ElementsAre("warning tracks-drift 1"));
}

TEST(Check, FindsWhatOnlyTheRealBankShows) {
  // One instrument, number 0, whose sample plays key 60 at its own rate.
  Bytes set = hex("414B414F 01000000 0000000000000000 00200000 20000000 00000000 01000000");
  set.resize(0x40);
  const Bytes rest = hex(
      "00000000 00000000 0000 3C00 FF00 C01F  0004 1234567812345678123456781234  0003 1234567812345678123456781234");
  set.insert(set.end(), rest.begin(), rest.end());
  const auto faults = [&](const std::string& body) {
    return faults_of(open_song({{"a.txt", bytes_of(akao_text(body, "ff9"))}, {"a.bank", set}}, {.banks = {"a.bank"}}));
  };
  EXPECT_THAT(faults("o6 b8 end"), IsEmpty());
  EXPECT_THAT(faults("o7 c8 end"), ElementsAre("warning pitch-wraps 0"));
  EXPECT_THAT(faults("instrument 5 c8 end"), ElementsAre("warning missing-instrument 0"));
}

TEST(Check, FindsAudioseqFaults) {
  EXPECT_THAT(faults_of(n64_text(one_note)), IsEmpty());
  EXPECT_THAT(faults_of(n64_text("notedv c4, 48, 80")), ElementsAre("error runs-off-end 0"));
  EXPECT_THAT(faults_of(n64_text("call b")), ElementsAre("error stack-overflow 0"));
  EXPECT_THAT(faults_of(n64_text("jump b")), ElementsAre("error spins 0"));
  EXPECT_THAT(faults_of(n64_text(one_note, "tempo 250")), ElementsAre("warning tempo-over-limit"));
}

TEST(Check, HoldsASongToItsTargetsBudget) {
  using Target = CheckOptions::Target;
  const Song song = song_in_text(n64_text(one_note + std::string("\n.fill 0x3800")));
  EXPECT_THAT(faults_of(song), ElementsAre("error too-large"));
  EXPECT_THAT(faults_of(song, {.target = Target::randomizer}), IsEmpty());
  EXPECT_EQ(must(check(song, {.target = Target::fanfare})).budget, 0x7F0U);
}

Bytes package_with(std::vector<NamedBytes> members) { return must(native_host().codecs->zip(members)); }

TEST(Check, APackageIsHeldToItsRandomizersRoomForItsKind) {
  Bytes sequence = Scripts{{"67 30 20 FF"}}.bytes();
  sequence.resize(0x1001);
  const auto song = [&](const char* meta) {
    return open_song({{"a.ootrs", package_with({{"a.seq", sequence}, {"a.meta", bytes_of(meta)}})}});
  };
  const auto room = [](const Song& each, const char* name) {
    const CheckReport report = must(check(each, {.target_name = name}));
    return fmt::format("{} {:#X}", report.target, *report.budget);
  };
  const Song music = song("A\n03\nbgm");
  const Song fanfare = song("A\n03\nfanfare");
  EXPECT_EQ(room(music, ""), "ootr 0XE000");
  EXPECT_EQ(room(music, "mmr"), "mmr 0X6000");
  EXPECT_EQ(room(fanfare, ""), "ootr-fanfare 0X1000");
  EXPECT_EQ(room(fanfare, "music"), "oot 0X3800");
  EXPECT_THAT(faults_of(music), IsEmpty());
  EXPECT_THAT(faults_of(fanfare), ElementsAre("error too-large"));
  EXPECT_THAT(error_of(check(music, {.target_name = "ff7"})), testing::HasSubstr("no target for a song of oot"));
}

TEST(Check, AnOwnFontIsHeldToTheRoomForFonts) {
  const auto faults = [](std::size_t size) {
    Bytes font = zelda_font(0, 8, true);
    font.resize(size);
    return faults_of(open_song({{"a.ootrs", package_with({{"a.seq", Scripts{{"67 30 20 FF"}}.bytes()},
                                                          {"a.meta", bytes_of("A\n-\nbgm")},
                                                          {"a.zbank", font},
                                                          {"a.bankmeta", zelda_font_header()}})}}));
  };
  EXPECT_THAT(faults(0x4800), IsEmpty());
  EXPECT_THAT(faults(0x4810), ElementsAre("error too-large"));
}

TEST(Check, FinalFantasy7HasTwoLimitsAndSharesItsLastVoices) {
  const auto faults = [](int size) { return faults_of(akao_text(fmt::format("c8 end\n.fill {}", size - 32))); };
  EXPECT_EQ(must(check(song_in_text(akao_text("c8 end\n.fill 12272")))).bytes, 12'304U);
  EXPECT_THAT(faults(12'304), IsEmpty());
  EXPECT_THAT(faults(12'308), ElementsAre("warning over-budget"));
  EXPECT_THAT(faults(24'592), ElementsAre("warning over-budget"));
  EXPECT_THAT(faults(24'596), ElementsAre("error too-large"));
  EXPECT_THAT(faults_of(akao_text("c8 end\n.track 15\nvolume 9 c8 end")), IsEmpty());
  EXPECT_THAT(faults_of(akao_text("c8 end\n.track 16\nvolume 9 c8 end")), ElementsAre("warning effect-voices 16"));
}

/// So many layers, four to a channel, all with the same script.
std::string layered_text(int layers, const std::string& script, const std::string& dialect = "oot", int mask = 0x1FFF) {
  std::string starts;
  std::string channels;
  for (int layer = 0; layer < layers; ++layer) {
    if (layer % 4 == 0) starts += fmt::format("ldchan {0}, ch{0} ", layer / 4);
    if (layer % 4 == 0) channels += fmt::format("ch{}: noshort instr 1 ", layer / 4);
    channels += fmt::format("ldlayer {}, b ", layer % 4);
    if (layer % 4 == 3 || layer + 1 == layers) channels += "delay 96 end\n";
  }
  return fmt::format(".reprise 1 {}\ninitchan {} {}delay 96 end\n.channel\n{}.layer\nb: {}", dialect, mask, starts,
                     channels, script);
}

TEST(Check, CountsWhatASongTakesFromTheSoundEffects) {
  const std::string note = "notedv c4, 48, 10 end";
  EXPECT_EQ(must(check(song_in_text(layered_text(7, note)))).peak_layers, 7);
  EXPECT_THAT(faults_of(layered_text(32, "end")), IsEmpty());
  EXPECT_THAT(faults_of(layered_text(33, "end")), ElementsAre("warning many-layers"));
  EXPECT_THAT(faults_of(layered_text(48, "end")), ElementsAre("warning many-layers"));
  EXPECT_THAT(faults_of(layered_text(49, "end")), ElementsAre("error too-many-layers"));
  EXPECT_THAT(faults_of(layered_text(17, "end"), {.target_name = "fanfare"}), ElementsAre("warning many-layers"));
  EXPECT_THAT(faults_of(layered_text(22, note)), IsEmpty());
  EXPECT_THAT(faults_of(layered_text(23, note)), ElementsAre("warning many-voices"));
  EXPECT_THAT(faults_of(layered_text(1, "end", "sm64", 0x7FFF)), IsEmpty());
  EXPECT_THAT(faults_of(layered_text(1, "end", "sm64", 0xFFFF)), ElementsAre("warning many-channels"));
}

TEST(Check, FindsAMalformedPackage) {
  const Bytes sequence = assemble(as_bytes(n64_text(one_note))).bytes;
  EXPECT_THAT(faults_of(open_song({{"a.ootrs", package_with({{"a.seq", sequence}})}})),
              ElementsAre("warning malformed-package"));
}

TEST(Level, FollowsEachDriversLaw) {
  const auto after = [](const std::string& text, double gain) {
    return must(scale_master_volume(song_in_text(text), gain)).after;
  };
  EXPECT_EQ(after(n64_text(one_note, "vol 100"), 0.25), 50);
  EXPECT_EQ(after(n64_text(one_note, "vol 100", "sm64"), 0.25), 25);
  EXPECT_EQ(after(n64_text(one_note, "vol 100"), 100), 255);
  EXPECT_EQ(after(n64_text(one_note, "vol 100", "sm64"), 100), 127);
  EXPECT_EQ(after(akao_text("master 100 c4 end"), 1e-6), 1);
}

TEST(Level, EditsATextInPlaceAndAddsWhatIsMissing) {
  const Leveled leveled = must(scale_master_volume(
      song_in_text(".reprise 1 ff9\n.track 0\nmaster 0x40 c4 ; mine\nmaster_slide 9, 20 end\n.track 1\n  e4 end\n"),
      0.5));
  EXPECT_EQ(source_of(leveled.song)->text,
            ".reprise 1 ff9\n.track 0\nmaster 32 c4 ; mine\nmaster_slide 9, 10 end\n.track 1\n  master 64  e4 end\n");
}

TEST(Level, ChangesOneByteOfAPackage) {
  const Bytes sequence = assemble(as_bytes(n64_text(one_note, "vol 100"))).bytes;
  const std::vector<NamedBytes> members{
      {"notes.txt", bytes_of("mine")}, {"a.seq", sequence}, {"a.meta", bytes_of("A\r\n03\r\n")}};
  const Leveled leveled = must(scale_master_volume(open_song({{"a.ootrs", package_with(members)}}), 0.25));
  const std::vector<NamedBytes> files = must(save_leveled({&leveled, 1}));
  ASSERT_EQ(files.size(), 1U);
  EXPECT_EQ(files[0].name, "a.ootrs");
  std::vector<NamedBytes> expected = members;
  expected[1].bytes[4] = 50;
  EXPECT_EQ(files[0].bytes, package_with(expected));
}

}  // namespace
}  // namespace reprise::test
