// Envelopes, modulation, the pool of voices, and the sound that comes of them.
#include "audioseq/driver.h"

#include "audioseq/scripts.h"

namespace reprise::test {
namespace {

using audioseq::Fault;
using testing::ElementsAre;
using testing::FloatNear;
using testing::IsEmpty;

/// What each update asks of the mixer for the busy voice with the highest number, and the faults.
struct DriverRun : audioseq::Observer {
  DriverRun(const Scripts& scripts, int updates, GameState state = {}) {
    const audioseq::Song song{audioseq::find_dialect(scripts.dialect), scripts.bytes()};
    audioseq::Driver driver(song, state);
    while (std::ssize(settings) < updates && driver.sequencer().updates() < 2000) {
      driver.update(this);
      most_voices = std::max(most_voices, std::popcount(driver.busy()));
      if (driver.busy() != 0) settings.push_back(driver.voice(std::bit_width(driver.busy()) - 1).settings());
    }
  }
  void fault(audioseq::Place /*place*/, Fault fault, int /*offset*/) override { faults.push_back(fault); }

  std::vector<rsp::VoiceSettings> settings;
  std::vector<Fault> faults;
  int most_voices = 0;
};

audioseq::Envelope envelope_in(std::string_view name, const audioseq::EnvelopePoints& points) {
  const audioseq::Dialect& dialect = *audioseq::find_dialect(name);
  audioseq::Envelope envelope(dialect, dialect.home_timing.updates_per_field);
  envelope.start({points});
  return envelope;
}

TEST(AudioseqEnvelope, ZeldaRampsToTheSquareAndFallsAnUpdateLate) {
  const audioseq::EnvelopePoints points{{4, 16384}, {-1, 0}};
  audioseq::Envelope envelope = envelope_in("oot", points);
  for (const float level : {0.0833F, 0.1667F, 0.25F, 0.25F}) EXPECT_NEAR(envelope.step({}), level, 1e-3);
  envelope.key_off(247, 0);  // four fields from full level
  for (const float level : {0.25F, 0.1667F, 0.0833F}) EXPECT_NEAR(envelope.step({}), level, 1e-3);
}

TEST(AudioseqEnvelope, MarioRampsInTheSquareRoot) {
  const audioseq::EnvelopePoints points{{2, 32000}, {0, 0}};
  audioseq::Envelope envelope = envelope_in("sm64", points);
  const float half = envelope.step({});
  EXPECT_NEAR(envelope.step({}) / half, 4, 1e-3);
  envelope.step({});
  EXPECT_TRUE(envelope.is_off());
}

TEST(AudioseqEnvelope, OneThatOnlyJumpsDoesNotHang) {
  const audioseq::EnvelopePoints points{{-2, 0}};
  EXPECT_EQ(envelope_in("oot", points).step({}), 0);
}

TEST(AudioseqVoices, VolumeIsSquaredInZeldaAndPanFollowsACosine) {
  const rsp::VoiceSettings loud = DriverRun({{"67 7F 7F FF"}, "C100 DD00"}, 3).settings.back();
  const rsp::VoiceSettings soft = DriverRun({{"67 7F 7F FF"}, "C100 DF40"}, 3).settings.back();
  EXPECT_EQ(loud.left, 3906);  // (32000 / 32767)^2 of 4096
  EXPECT_EQ(loud.right, 0);
  EXPECT_NEAR(soft.left, loud.left * 0.254 * 0.7027, 2);
  EXPECT_NEAR(soft.right, loud.left * 0.254 * 0.7115, 2);
}

TEST(AudioseqVoices, BendVibratoAndGlideMoveThePitch) {
  const auto ratios = [](const Scripts& scripts) {
    std::vector<float> all;
    for (const rsp::VoiceSettings& settings : DriverRun(scripts, 100).settings) all.push_back(settings.ratio);
    return all;
  };
  EXPECT_THAT(ratios({{"67 7F 7F FF"}, "C100 D37F"}).front(), FloatNear(2, 1e-4));
  const std::vector<float> vibrato = ratios({{"67 7F 7F FF"}, "C100 D87F"});
  EXPECT_LT(vibrato.front(), 1);
  EXPECT_NEAR(std::ranges::max(vibrato), 1 + 1016.0 / 4096, 1e-3);
  const std::vector<float> glide = ratios({{"C7 01 1B 3C 67 7F 7F FF"}});
  EXPECT_NEAR(glide.front(), 0.505, 0.01);
  EXPECT_LT(glide[43], 1);
  EXPECT_NEAR(glide[44], 1, 1e-4);
}

TEST(AudioseqVoices, LegatoKeepsTheVoice) {
  EXPECT_EQ(DriverRun({{"C4 67 08 7F 69 08 7F FF"}}, 40).most_voices, 1);
  EXPECT_EQ(DriverRun({{"67 08 7F 69 08 7F FF"}}, 40).most_voices, 2);
}

TEST(AudioseqVoices, OnlyMarioStealsAtEqualPriority) {
  const std::vector<std::string> chord{"67 7F 7F FF", "C0 04 69 7F 7F FF"};
  EXPECT_THAT(DriverRun({chord, "C100 F101 D102"}, 40).faults, ElementsAre(Fault::note_dropped));
  EXPECT_THAT(DriverRun({chord, "C100 F101 D102 FE E905"}, 40).faults, ElementsAre(Fault::voice_stolen));
  EXPECT_THAT(DriverRun({.layers = chord, .channel = "C100 F201 D102", .dialect = "sm64"}, 40).faults,
              ElementsAre(Fault::voice_stolen));
  EXPECT_THAT(DriverRun({chord}, 40).faults, IsEmpty());
}

TEST(AudioseqVoices, AFadeOutEndsTheSong) {
  const Song song = Scripts{.layers = {"67 FFFF 7F FF"}, .sequence = "DA02 00B4 FDFFFF FF"}.open();
  EXPECT_NEAR(static_cast<double>(song.info().end.frame) / song.info().sample_rate, 1, 0.02);
}

int rising_edges(std::span<const std::int16_t> stereo) {
  int edges = 0;
  for (std::size_t i = 2; i < stereo.size(); i += 2) edges += stereo[i - 2] < 0 && stereo[i] >= 0 ? 1 : 0;
  return edges;
}

TEST(AudioseqSound, ASyntheticMiddleCSoundsAnOctaveUp) {
  for (const char* dialect : {"oot", "sm64"}) {
    const Song song = Scripts{.layers = {"67 7F 7F FF"}, .channel = "C182", .dialect = dialect}.open();
    EXPECT_NEAR(rising_edges(render(song, {.seconds = 1})), 523 * 0.99, 6) << dialect;
  }
}

TEST(AudioseqSound, SubstitutesPlayAtTheirInstrumentsPitch) {
  const Song song = Scripts{{"70 7F 7F FF"}, "C100"}.open({.font = 3});
  EXPECT_EQ(song.info().instruments.at(0).name, "instrument 0 (Piccolo)");
  EXPECT_NEAR(rising_edges(render(song, {.seconds = 1})), 880, 15);  // it sounds an octave up
}

TEST(AudioseqSound, ScalarSeekAndStemsAgreeWithThePlainMix) {
  for (const char* dialect : {"oot", "mm", "sm64"}) {
    const std::string effects = dialect[0] == 's' ? "" : "B00100 B334 BB203000 ED30 E501";
    const Song song = Scripts{{"47 30 7F C2 30 7F 30 7F FF", "C6 01 27 20 60 40 FF"},
                              "C100 D440 D820 D0FF DD10" + effects,
                              "FD8100FF",
                              dialect,
                              std::string(32, '0')}
                          .open({.game = {.preset = 7}});
    const std::vector<std::int16_t> mix = render(song, {.seconds = 1.5});
    ASSERT_GT(peak_of(mix), 500);
    EXPECT_TRUE(mix == render(song, {.seconds = 1.5, .scalar = true})) << dialect;
    std::vector<std::int16_t> stem(mix.size());
    const std::array<std::span<std::int16_t>, 1> stems{stem};
    must(song.play({.seconds = 1.5, .stems = true})).render_stems(stems);
    EXPECT_TRUE(mix == stem) << dialect;
    Player player = must(song.play({.seconds = 1.5}));
    player.seek(16000);
    player.render(std::span(stem).subspan(32000));
    EXPECT_TRUE(mix == stem) << dialect;
  }
}

}  // namespace
}  // namespace reprise::test
