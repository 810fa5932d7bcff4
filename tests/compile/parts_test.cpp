// The compiler's parts by themselves: reading MIDI, finding repeats, and encoding samples.
#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <numeric>

#include "base/bits.h"
#include "compile/grammar.h"
#include "compile/suffix_array.h"
#include "midi/import/import.h"
#include "midi_file.h"
#include "rsp/vadpcm_encoder.h"
#include "spu/memory.h"
#include "support/support.h"

namespace reprise::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

midi::Import read(const Bytes& file, const midi::ImportOptions& options = {}) {
  return must(midi::import_file(file, options));
}
midi::Import read(const MidiTrack& track, const midi::ImportOptions& options = {}) {
  return read(midi_file({track}), options);
}

/// "start+length:key", in ticks.
std::vector<std::string> notes_of(const midi::Import& import, std::size_t part = 0) {
  std::vector<std::string> notes;
  for (const Note& note : import.score.parts.at(part).notes)
    notes.push_back(fmt::format("{}+{}:{}", note.start / pulses_per_tick, note.length / pulses_per_tick, note.key));
  return notes;
}

std::string loop_of(const MidiTrack& track, const midi::ImportOptions& options = {}) {
  const Score score = read(track, options).score;
  return score.loop_start ? fmt::format("{}-{}", *score.loop_start / pulses_per_tick, score.end / pulses_per_tick)
                          : "none";
}

MidiTrack four_bars() { return MidiTrack().note(0, 48, 60).note(700, 48, 62); }

bool plays_drums(const midi::Import& import) {
  return import.score.patches[import.score.parts[0].notes[0].patch].instrument.is_kit;
}

TEST(MidiImport, ReadsRunningStatusAcrossMetaEventsAndNoEndOfTrack) {
  const Bytes file = hex("4D546864 00000006 0000 0001 0030 4D54726B 00000011 00903C64 00FF0100 303C00 003E64 303E00");
  EXPECT_THAT(notes_of(read(file)), ElementsAre("0+48:60", "48+48:62"));
}

TEST(MidiImport, IgnoresWrongChunkLengths) {
  for (const int length : {0, 5, 1000, -1}) {
    Bytes file = midi_file({MidiTrack().note(0, 48, 60), MidiTrack().note(48, 48, 64)});
    BigWriter(file, 18).u32(length);
    EXPECT_THAT(notes_of(read(file)), ElementsAre("0+48:60", "48+48:64")) << length;
  }
}

TEST(MidiImport, ReadsRmidAndAnyResolution) {
  const Bytes plain = midi_file({MidiTrack().note(1000, 500, 60)}, 1000);
  Bytes file;
  LittleWriter(file).text("RIFF").u32(std::ssize(plain) + 12).text("RMIDdata").u32(std::ssize(plain)).bytes(plain);
  EXPECT_THAT(notes_of(read(file)), ElementsAre("48+24:60"));
}

TEST(MidiImport, PlaysFormat2PatternsInTurn) {
  EXPECT_THAT(notes_of(read(midi_file({MidiTrack().note(0, 96, 60), MidiTrack().note(0, 48, 64)}, 48, 2))),
              ElementsAre("0+96:60", "96+48:64"));
}

TEST(MidiImport, TurnsSmpteTimeIntoBeats) {
  constexpr int milliseconds = 0xE728;
  EXPECT_THAT(notes_of(read(midi_file({MidiTrack().note(500, 1000, 60)}, milliseconds))), ElementsAre("48+96:60"));
  EXPECT_THAT(notes_of(read(midi_file({MidiTrack().tempo(0, 1'000'000).note(500, 1000, 60)}, milliseconds))),
              ElementsAre("24+48:60"));
}

TEST(MidiImport, EndsANoteThatIsNeverReleased) {
  const midi::Import import =
      read(MidiTrack().on(0, 60).note(96, 24, 60).note(192, 24, 60).on(200, 64).note(300, 84, 67));
  EXPECT_THAT(notes_of(import), ElementsAre("0+96:60", "96+24:60", "192+24:60", "200+184:64", "300+84:67"));
  EXPECT_EQ(import.repairs.size(), 2);
}

TEST(MidiImport, PairsAReleaseThatFollowsTheNextStrike) {
  const midi::Import import = read(MidiTrack().on(0, 60).on(48, 60).off(48, 60).off(96, 60));
  EXPECT_THAT(notes_of(import), ElementsAre("0+48:60", "48+48:60"));
  EXPECT_TRUE(import.repairs.empty());
}

TEST(MidiImport, HoldsNotesWithThePedalUntilStruckAgain) {
  const MidiTrack track =
      MidiTrack().control(0, 64, 127).note(0, 10, 60).note(24, 10, 64).note(48, 10, 60).control(96, 64, 0);
  EXPECT_THAT(notes_of(read(track)), ElementsAre("0+48:60", "24+72:64", "48+48:60"));
  EXPECT_THAT(notes_of(read(track, {.seq64 = true})), ElementsAre("0+10:60", "24+10:64", "48+10:60"));
}

TEST(MidiImport, ReadsTheModulationWheelAndTuning) {
  const Part part =
      read(four_bars().control(0, 1, 127).control(0, 101, 0).control(0, 100, 2).control(0, 6, 66)).score.parts[0];
  EXPECT_FLOAT_EQ(part.vibrato_depth.at(0), 0.5);
  EXPECT_FLOAT_EQ(part.bend.at(0), 2);
}

TEST(MidiImport, KnowsDrumChannelsOfGmGsAndXg) {
  const MidiTrack third = MidiTrack().note(0, 48, 38, 100, 2);
  EXPECT_FALSE(plays_drums(read(third)));
  EXPECT_TRUE(plays_drums(read(MidiTrack().note(0, 48, 38, 100, 9))));
  EXPECT_TRUE(plays_drums(read(MidiTrack(third).event(0, hex("F00A 41104212 401315 02 16F7")))));
  EXPECT_TRUE(plays_drums(read(MidiTrack(third).event(0, hex("F008 43104C 080207 01F7")))));
  EXPECT_TRUE(plays_drums(read(MidiTrack(third).control(0, 0, 127, 2))));
  EXPECT_TRUE(plays_drums(read(MidiTrack(third).control(0, 0, 120, 2))));
  EXPECT_FALSE(plays_drums(read(MidiTrack().note(0, 48, 38, 100, 9).event(0, hex("F00A 41104212 401015 00 1BF7")))));
}

TEST(MidiImport, KeepsPortsApart) {
  const Score score = read(midi_file({four_bars(), MidiTrack().meta(0, 0x21, "\x01").note(0, 48, 60)})).score;
  ASSERT_EQ(score.parts.size(), 2);
  EXPECT_EQ(score.parts[1].name, "channel 1 of port 2");
}

TEST(MidiImport, FindsLoopsOfEveryConvention) {
  EXPECT_EQ(loop_of(four_bars()), "none");
  EXPECT_EQ(loop_of(four_bars().marker(192, "loopStart").marker(576, "loopEnd")), "192-576");
  EXPECT_EQ(loop_of(four_bars().marker(0, "Loop Start").marker(576, "LOOP_END")), "0-576");
  EXPECT_EQ(loop_of(four_bars().marker(192, "loopStart")), "192-768");
  EXPECT_EQ(loop_of(four_bars().control(192, 111, 0)), "192-768");
  EXPECT_EQ(loop_of(four_bars().control(192, 116, 0).control(576, 117, 127)), "192-576");
  EXPECT_EQ(loop_of(four_bars().control(192, 118, 0).control(576, 119, 127)), "192-576");
  EXPECT_EQ(loop_of(four_bars().control(192, 2, 0).control(576, 4, 0)), "192-576");
  EXPECT_EQ(loop_of(four_bars().marker(0, "Section 0").marker(384, "Section 1")), "384-768");
}

TEST(MidiImport, DoesNotTakeOrdinaryControllersForALoop) {
  EXPECT_EQ(loop_of(four_bars().control(0, 2, 10).control(9, 2, 60).control(576, 4, 0)), "none");
  EXPECT_EQ(loop_of(four_bars().control(0, 110, 1).control(0, 111, 2)), "none");
}

TEST(MidiImport, FindsSectionsAsSeq64Does) {
  const midi::ImportOptions seq64{.seq64 = true};
  EXPECT_EQ(loop_of(four_bars().marker(192, "SECTION 1").marker(384, "section 2"), seq64), "192-748");
  EXPECT_EQ(loop_of(four_bars().marker(0, "loopStart").marker(576, "loopEnd"), seq64), "576-748");
  EXPECT_EQ(loop_of(four_bars().meta(96, 1, "block:a").meta(192, 1, "block:b").meta(720, 1, "jump:b"), seq64),
            "192-720");
  EXPECT_EQ(loop_of(four_bars().control(192, 115, 1), seq64), "none");
  EXPECT_EQ(loop_of(four_bars().control(96, 115, 1, 1).control(192, 115, 1), {.seq64 = true, .fl_studio = true}),
            "192-748");
}

TEST(MidiImport, SaysWhatIsWrongWithAFile) {
  EXPECT_THAT(error_of(midi::import_file(hex("4D546864 000000"), {})), HasSubstr("inside its header"));
  EXPECT_THAT(error_of(midi::import_file(midi_file({four_bars()}, 0), {})), HasSubstr("resolution is 0"));
  EXPECT_THAT(error_of(midi::import_file(midi_file({MidiTrack().program(0, 1)}), {})), HasSubstr("no notes"));
  EXPECT_THAT(error_of(midi::import_file(midi_file({MidiTrack().on(1 << 27, 60)}), {})), HasSubstr("damaged"));
  Bytes cut = midi_file({four_bars()});
  cut.resize(cut.size() - 6);
  EXPECT_THAT(read(cut).warnings, ElementsAre(HasSubstr("cut off")));
}

RC_GTEST_PROP(SuffixArray, SortsSuffixes, ()) {
  const auto text = *rc::gen::container<std::vector<int>>(rc::gen::inRange(0, 3));
  std::vector<int> expected(text.size());
  std::iota(expected.begin(), expected.end(), 0);
  std::ranges::sort(expected, [&](int a, int b) {
    return std::lexicographical_compare(text.begin() + a, text.end(), text.begin() + b, text.end());
  });
  RC_ASSERT(compiler::suffix_array(text) == expected);
}

/// Runs a phrase as a driver would, and returns how deep that went.
compiler::Depth run(const compiler::Grammar& grammar, compiler::PhraseId id, Bytes& out) {
  compiler::Depth deepest;
  for (const compiler::Symbol symbol : grammar.phrase(id)) {
    const compiler::Node& node = grammar.node(symbol);
    BigWriter(out).bytes(node.bytes);
    if (node.kind == compiler::Node::Kind::call)
      deepest.raise_to(run(grammar, node.body, out) + compiler::Depth{1, 0, 1});
    for (int pass = 1; pass <= node.passes; ++pass) {
      deepest.raise_to(run(grammar, node.body, out) + compiler::Depth{0, 1, 1});
      if (node.rest >= 0 && pass < node.passes)
        deepest.raise_to(run(grammar, node.rest, out) + compiler::Depth{0, 1, 1});
    }
  }
  return deepest;
}

RC_GTEST_PROP(Grammar, RunsTheSameInstructionsWithinTheStack, (std::uint32_t seed, bool has_exit)) {
  Random random(seed);
  Bytes script{0};
  while (script.size() < 1500) {
    const std::size_t from = random.next() % script.size();
    const std::size_t length = random.next() % 200;
    for (std::size_t i = 0; i < length; ++i) script.push_back(script[from + i]);
    script.push_back(static_cast<std::uint8_t>(random.next() % 8));
  }
  const compiler::FlowRules rules{3, 1, 3, has_exit ? 4 : 0, 20, {*rc::gen::inRange(0, 5), 3, 4}};
  compiler::Grammar grammar(rules);
  compiler::Phrase phrase;
  for (const std::uint8_t byte : script) phrase.push_back(grammar.instruction(Bytes{byte}, byte != 0));
  const compiler::PhraseId id = grammar.add_script(phrase);
  grammar.factor();
  Bytes played;
  RC_ASSERT(run(grammar, id, played).within(rules.deepest));
  RC_ASSERT(played == script);
  RC_ASSERT(grammar.size_of(id) <= std::ssize(script));
}

std::vector<std::int16_t> two_tones(std::size_t frames) {
  std::vector<std::int16_t> pcm(frames);
  for (std::size_t i = 0; i < frames; ++i)
    pcm[i] = static_cast<std::int16_t>(20000 * std::sin(0.05 * static_cast<double>(i)) +
                                       6000 * std::sin(0.31 * static_cast<double>(i)));
  return pcm;
}

double signal_to_noise(std::span<const std::int16_t> signal, std::span<const std::int16_t> decoded) {
  double power = 0;
  double noise = 0;
  for (std::size_t i = 0; i < signal.size(); ++i) {
    power += std::pow(signal[i], 2);
    noise += std::pow(signal[i] - decoded[i], 2);
  }
  return 10 * std::log10(power / noise);
}

TEST(Encoders, VadpcmKeepsTheSoundAndLoopsFromInsideAFrame) {
  const std::vector<std::int16_t> pcm = two_tones(3001);
  const rsp::EncodedSample encoded = rsp::encode(pcm, 1003, 4);
  const rsp::Decoded decoded = rsp::decode(encoded.format, encoded.data);
  EXPECT_EQ(decoded.loop_start, 1003) << "with a wrong state, the second pass would differ from the first";
  ASSERT_EQ(decoded.pcm.size(), pcm.size());
  EXPECT_GT(signal_to_noise(pcm, decoded.pcm), 50);
}

TEST(Encoders, VadpcmSurvivesSilenceAndFullScale) {
  std::vector<std::int16_t> pcm(320);
  EXPECT_EQ(rsp::decode(rsp::encode(pcm, {}, 4).format, rsp::encode(pcm, {}, 4).data).pcm, pcm);
  for (std::size_t i = 0; i < pcm.size(); ++i) pcm[i] = i / 20 % 2 == 0 ? INT16_MAX : INT16_MIN;
  const rsp::EncodedSample encoded = rsp::encode(pcm, {}, 4);
  EXPECT_GT(signal_to_noise(pcm, rsp::decode(encoded.format, encoded.data).pcm), 12)
      << "a sum that wrapped round would leave far less";
}

TEST(Encoders, SpuAdpcmKeepsTheSoundAndItsLoop) {
  const std::vector<std::int16_t> pcm = two_tones(2800);
  const spu::DecodedSample decoded = spu::decode_sample(spu::encode(pcm, 280), 0, 160);
  EXPECT_EQ(decoded.loop_start, 280);
  ASSERT_EQ(decoded.pcm.size(), pcm.size());
  EXPECT_GT(signal_to_noise(pcm, decoded.pcm), 40);
}

}  // namespace
}  // namespace reprise::test
