// What Reprise knows of Final Fantasy VII's instruments and titles.
#include <fmt/core.h>

#include "akao/ff7/instruments.h"
#include "reprise/export.hpp"
#include "reprise/text.hpp"
#include "support/akao_songs.h"

namespace reprise::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

NamedBytes song_text(const std::string& body, const std::string& header = "") {
  return {"song.txt", bytes_of(fmt::format(".reprise 1 ff7\n{}\n.track 0\ntempo 120bpm {} end", header, body))};
}

std::vector<std::string> instruments_of(const Song& song) {
  std::vector<std::string> names;
  for (const InstrumentInfo& each : song.info().instruments) names.push_back(each.name + ": " + each.substitute);
  return names;
}

Song with_bank(const NamedBytes& text, const akao::SampleSet& set) {
  std::vector<NamedBytes> files = akao::write_sample_set(set, *akao::find_dialect("ff7"), "INSTR");
  files.insert(files.begin(), text);
  return open_song(files);
}

TEST(Ff7Instruments, AreAssumedWithNoBank) {
  EXPECT_THAT(instruments_of(open_song({song_text("instrument 46 c4 instrument 66 c4")})),
              ElementsAre("instrument 46 (Flute): Flute", HasSubstr("instrument 66 (Snare): ")));
  EXPECT_THAT(instruments_of(open_song({song_text("instrument 53 c4", ".id 0x52")})),
              ElementsAre(HasSubstr("(Choir Phrase)")));
}

TEST(Ff7Instruments, AreRecognisedOneByOne) {
  akao::SampleSet set = ff7_shaped_instr();
  set.records[47].loop += spu::block_bytes;
  set.records[48].pitches[0] = 0;
  const Song song = with_bank(song_text("instrument 46 c4 instrument 47 c4 instrument 48 d4"), set);
  EXPECT_THAT(instruments_of(song),
              ElementsAre("instrument 46 (Flute): ", "instrument 47: ", "instrument 48 (Clarinet): "));
  EXPECT_EQ(must(piano_roll(song)).instruments.at(0).name, "Flute");
}

TEST(Ff7Instruments, OfAnotherBankHaveNoNames) {
  EXPECT_THAT(instruments_of(akao_text_song("ff7", "instrument 20 c4 end")), ElementsAre("instrument 20: "));
}

TEST(Ff7Substitutes, SoundInTheOctaveOfTheRealInstrument) {
  const auto hertz = [](const std::string& body) { return hertz_of(open_song({song_text(body)})); };
  EXPECT_NEAR(hertz("instrument 48 o5 a1"), 440, 5) << "the clarinet";
  EXPECT_NEAR(hertz("instrument 46 o5 a1"), 880, 10) << "the flute";
  EXPECT_NEAR(hertz("instrument 49 o5 a1"), 220, 3) << "the trumpet";
}

TEST(Ff7Midi, HasGeneralMidiProgramsAtTheKeysThatSound) {
  const MidiExport midi = must(export_midi(open_song({song_text("instrument 46 o5 a4")}), {.general_midi = true}));
  const std::string bytes(midi.midi.begin(), midi.midi.end());
  EXPECT_TRUE(midi.general_midi);
  EXPECT_THAT(bytes, HasSubstr("\xC0\x49")) << "program 73";
  EXPECT_THAT(bytes, HasSubstr("\x90\x51")) << "key 81";
}

TEST(Ff7Titles, GoToLooseSongsThatAreDatedAsTheGames) {
  const auto title = [](const std::string& header) {
    return open_song({{"loose.snd", assemble(song_text("c4", header).bytes).bytes}}).info().tags.title;
  };
  EXPECT_EQ(title(".id 96\n.date \"96-12-18 22:46:34\""), "The Prelude");
  EXPECT_THAT(title(".id 96"), Not(HasSubstr("Prelude")));
  EXPECT_THAT(title(".id 96\n.date \"97-05-30 10:00:00\""), Not(HasSubstr("Prelude"))) << "as in SaGa Frontier";
}

}  // namespace
}  // namespace reprise::test
