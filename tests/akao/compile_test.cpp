// What is compiled for the PlayStation must work in the games.
#include "reprise/compile.hpp"

#include <fmt/core.h>

#include "akao/ff7/instruments.h"
#include "base/reader.h"
#include "compile/midi_file.h"
#include "support/akao_songs.h"

namespace reprise::test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::Field;
using testing::Ge;
using testing::HasSubstr;
using testing::Lt;
using testing::Not;

constexpr int drum_channel = 9;

const akao::Dialect& ff7() { return *akao::find_dialect("ff7"); }
std::vector<NamedBytes> instr_files() { return akao::write_sample_set(ff7_shaped_instr(), ff7(), "INSTR"); }

Compiled compiled(const MidiTrack& track, CompileOptions options = {}, const std::vector<NamedBytes>& bank = {}) {
  if (options.dialect.empty()) options.dialect = "ff7";
  OpenOptions open;
  if (!bank.empty()) open.banks = {bank.front().name};
  return must(compile(must(Session::create(open, host_with(bank))), "song.mid", midi_file({track}), options));
}

std::vector<std::string> choices_of(const Compiled& result) {
  std::vector<std::string> lines;
  lines.reserve(result.instruments.size());
  for (const InstrumentChoice& each : result.instruments) lines.push_back(each.source + " = " + each.target);
  return lines;
}

auto has_report(const char* code) { return Field(&Compiled::reports, Contains(Field(&CompileReport::code, code))); }

akao::Header header_of(const Compiled& result, std::string_view dialect = "ff7") {
  return must(akao::read_header(*akao::find_dialect(dialect), result.sequence));
}

std::vector<int> starts_of(const Song& song) {
  std::vector<int> starts;
  for (const std::string& start : trace(song, "keys", 1000, "start")) {
    if (!start.empty()) starts.push_back(std::stoi(start));
  }
  return starts;
}

MidiTrack trumpet() { return MidiTrack().program(0, 56).note(0, 192, 69); }

TEST(Ff7Compile, ChoosesTheGamesInstrumentsInTheirOctaves) {
  MidiTrack track = trumpet();
  track.program(0, 19, 1).note(0, 48, 60, 100, 1).note(0, 6, 38, 100, drum_channel).note(0, 6, 81, 100, drum_channel);
  for (const std::vector<NamedBytes>& bank : {std::vector<NamedBytes>(), instr_files()}) {
    const Compiled result = compiled(track, {}, bank);
    EXPECT_THAT(choices_of(result),
                ElementsAre("program 19 = slot 87 transpose -12", "program 56 = slot 49 transpose 12",
                            "drum 38 = slot 66 key 64", "drum 81 = none"));
    EXPECT_EQ(result.instruments.at(1).target_name, "Trumpet");
  }
  EXPECT_NEAR(hertz_of(open_song(compiled(trumpet()).files)), 440, 5);
}

TEST(Ff7Compile, AddsNoTranspositionToWhatTheUserHasSaid) {
  EXPECT_THAT(choices_of(compiled(trumpet(), {.direct = true})), ElementsAre("program 56 = slot 56"));
  const NamedBytes map{"my.map", bytes_of("reprise-map 1\nprogram 56 = slot 49\n")};
  EXPECT_THAT(choices_of(compiled(trumpet(), {.instrument_map = map})), ElementsAre("program 56 = slot 49"));
}

TEST(Ff7Compile, JudgesAnotherBankByItsSound) {
  EXPECT_THAT(compiled(trumpet(), {}, akao_bank(ff7())), has_report("judged-by-sound"));
}

/// Two chords in turn, on two channels, under a tempo that changes.
MidiTrack chords(int size) {
  MidiTrack track;
  for (int i = 0; i < size; ++i) track.note(0, 48, 40 + i).note(48, 48, 40 + i, 100, 1);
  return track.tempo(24, 400'000);
}

TEST(Ff7Compile, LeavesTheEffectsTheirVoices) {
  const Compiled result = compiled(chords(16));
  EXPECT_EQ(header_of(result).tracks, 0xFFFFU);
  EXPECT_EQ(result.notes_played, 32);
  EXPECT_THAT(result, Not(has_report("effect-voices")));
}

TEST(Ff7Compile, TakesTheEffectsVoicesOnlyToKeepNotes) {
  const Compiled result = compiled(chords(18));
  EXPECT_EQ(open_song(result.files).info().tracks, (1U << 18) - 1);
  EXPECT_EQ(result.notes_played, 36);
  EXPECT_THAT(result, has_report("effect-voices"));
}

TEST(Ff7Compile, BuildsAnInstr2ThatSparesTheEffectsInstruments) {
  MidiTrack track;
  for (int i = 0; i < 4; ++i) track.program(0, 24 * i, i).note(0, 48, 60, 100, i);
  const Compiled result = compiled(track, {.soundfont = "builtin"}, instr_files());
  const akao::SampleSet set = must(akao::read_instr_pair(result.files.at(1).bytes, result.files.at(2).bytes));
  EXPECT_EQ(set.address, 0x38560U);
  EXPECT_THAT(choices_of(result),
              ElementsAre(HasSubstr("slot 53"), HasSubstr("slot 55"), HasSubstr("slot 56"), HasSubstr("slot 57")));
  const akao::SampleSet game = ff7_shaped_instr();
  const auto rumble = [](const akao::SampleSet& of) {
    const akao::Articulation& record = of.records[akao::ff7::rumble - of.first];
    return spu::decode_sample(of.data, record.start - of.address, record.loop - of.address).pcm;
  };
  EXPECT_EQ(rumble(set), rumble(game));
  EXPECT_THAT(compiled(track, {.soundfont = "builtin"}), has_report("effect-instrument"));
}

TEST(Ff7Compile, ItsOwnBankIsPlayedWithOrWithoutTheGames) {
  std::vector<NamedBytes> files = compiled(trumpet(), {.soundfont = "builtin"}).files;
  const auto expect_own = [](const Song& song) {
    EXPECT_EQ(song.info().instruments.at(0).name, "instrument 53");
    EXPECT_NEAR(hertz_of(song), 440, 5);
  };
  expect_own(open_song(files));
  std::ranges::copy(instr_files(), std::back_inserter(files));
  expect_own(open_song(files));
  expect_own(open_song(files, {.banks = {"INSTR.ALL"}}));
}

TEST(AkaoCompile, DerivesAnIdThatNoRetailSongHas) {
  const int id = header_of(compiled(trumpet())).id;
  EXPECT_GE(id, 0x1000);
  EXPECT_EQ(header_of(compiled(trumpet())).id, id);
  EXPECT_NE(header_of(compiled(trumpet().note(0, 48, 60))).id, id);
  EXPECT_EQ(header_of(compiled(trumpet(), {.id = 0x52})).id, 0x52);
}

TEST(AkaoCompile, SongsThatDifferOnlyInTheirBanksDifferInId) {
  const auto id_with = [](int program) {
    return header_of(compiled(MidiTrack().program(0, program).note(0, 48, 60), {.soundfont = "builtin"})).id;
  };
  EXPECT_NE(id_with(71), id_with(73));
}

TEST(Ff9Compile, PutsItsSetWhereTheGameDoes) {
  const Compiled result = compiled(trumpet(), {.dialect = "ff9", .soundfont = "builtin"});
  const akao::SampleSet set = must(akao::read_sample_set(result.files.at(1).bytes));
  EXPECT_EQ(std::pair(set.address, set.first), std::pair(0x3100U, 0));
  EXPECT_EQ(header_of(result, "ff9").sample_set, set.id);
  EXPECT_THAT(starts_of(open_song(result.files)), AllOf(Contains(0x3100), Each(AllOf(Ge(0x3100), Lt(0x43100)))));
}

TEST(Ff9Compile, NeverNamesSetZero) {
  const std::vector<NamedBytes> blanked = akao_bank(*akao::find_dialect("ff9"));
  EXPECT_NE(header_of(compiled(trumpet(), {.dialect = "ff9"}), "ff9").sample_set, 0U);
  EXPECT_NE(header_of(compiled(trumpet(), {.dialect = "ff9"}, blanked), "ff9").sample_set, 0U);
}

}  // namespace
}  // namespace reprise::test
