#include "base/bits.h"
#include "base/files.h"
#include "base/portable_math.h"
#include "base/reader.h"
#include "sf2/envelope.h"
#include "sf2/reader.h"
#include "sf2/writer.h"
#include "support/support.h"

namespace reprise::sf2 {
namespace {

using test::error_of;
using test::must;
using testing::HasSubstr;

std::shared_ptr<const Sample> ramp_sample(int frames, std::optional<std::size_t> loop_start) {
  Sample sample{"ramp", {}, 22050, loop_start};
  for (int i = 0; i < frames; ++i) sample.pcm.push_back(static_cast<std::int16_t>(i));
  return std::make_shared<Sample>(sample);
}

/// It holds, then falls evenly in decibels by `fall`.
VolumeEnvelope falling_envelope(double hold, double slope, double fall) {
  VolumeEnvelope envelope{.points = {{0, 1}}};
  for (int step = 0; step <= fall; ++step) envelope.points.push_back({hold + step / slope, math::gain_of(-step)});
  return envelope;
}

Bytes font_with(const Instrument& instrument, int bank = 0, int program = 5, double smoothing = 0) {
  return must(write_soundfont("Test", std::array{Preset{bank, program, &instrument, 4, smoothing}})).bytes;
}

std::shared_ptr<const SoundSource> read_back(Bytes bytes) {
  return must(open_soundfont(memory_file(std::move(bytes))));
}

TEST(SoundFont, ZonesComeBackAsTheyWereWritten) {
  const Zone low{0, 59, ramp_sample(200, 100), 47.25, falling_envelope(0, 20, 12), 0.5};
  const Zone high{60, 127, ramp_sample(90, std::nullopt), 140.5};
  const auto font = read_back(font_with({"Split", {low, high}}, 3));
  EXPECT_EQ(font->name(), "Test");
  EXPECT_FALSE(font->preset_zone(0, 5, 40));

  const Zone first = font->preset_zone(3, 5, 40).value();
  EXPECT_EQ(std::pair(first.low, first.high), std::pair(0, 59));
  EXPECT_EQ(first.sample->pcm, low.sample->pcm);
  EXPECT_EQ(first.sample->loop_start, 100U);
  EXPECT_NEAR(first.root, 47.25, 0.005);
  EXPECT_NEAR(first.envelope.release, low.envelope.release, 0.001);
  for (const double time : {0.1, 0.3, 2.0})
    EXPECT_NEAR(first.gain * first.envelope.level_at(time), low.gain * low.envelope.level_at(time), 0.015) << time;

  const Zone second = font->preset_zone(3, 5, 60).value();
  EXPECT_FALSE(second.sample->loop_start);
  EXPECT_NEAR(second.root, 140.5, 0.005);
}

TEST(SoundFont, AShortLoopAtTheStartIsMovedOnWithoutAChangeInSound) {
  const Zone zone = read_back(font_with({"Short", {{.sample = ramp_sample(5, 0)}}}))->zone({false, 5}, middle_c);
  EXPECT_EQ(zone.sample->loop_start, 8U);
  ASSERT_EQ(zone.sample->pcm.size(), 8U + 35);
  for (int i = 0; i < 43; ++i) EXPECT_EQ(zone.sample->pcm[i], i % 5);
}

TEST(SoundFont, SmoothingJoinsTheEndsOfALoop) {
  const Zone zone = read_back(font_with({"Saw", {{.sample = ramp_sample(200, 100)}}}, 0, 5, 0.1))->zone({}, middle_c);
  EXPECT_EQ(zone.sample->pcm[100], 110);
  EXPECT_EQ(zone.sample->pcm[150], 150);
  EXPECT_EQ(zone.sample->pcm[199], 189);
}

TEST(SoundFont, ASoundThatItLacksGetsTheNearest) {
  const Instrument violin{"Violin", {{.sample = ramp_sample(100, std::nullopt), .root = 1}}};
  const Instrument bass{"Bass", {{.sample = violin.zones[0].sample, .root = 2}}};
  const Instrument kit{"Kit", {{38, 38, violin.zones[0].sample, 3}}, true};
  const auto font = read_back(
      must(write_soundfont("", std::array{Preset{0, 40, &violin}, Preset{0, 33, &bass}, Preset{128, 0, &kit}})).bytes);
  EXPECT_EQ(font->zone({false, 42}, middle_c).root, 1);
  EXPECT_EQ(font->zone({false, 36}, middle_c).root, 2);
  EXPECT_EQ(font->zone({true, 40}, 40).root, 3);
  EXPECT_FALSE(font->preset_zone(percussion_bank, 0, 40));
}

TEST(SoundFont, DamageIsAnErrorOrHarmless) {
  const Bytes whole = font_with({"One", {{.sample = ramp_sample(64, 16)}}});
  EXPECT_THAT(error_of(open_soundfont(memory_file(test::bytes_of("MThd")))), HasSubstr("is no SoundFont"));
  EXPECT_THAT(error_of(open_soundfont(memory_file(to_bytes(slice(whole, 0, whole.size() - 9))))),
              HasSubstr("past the end"));
  Random random(1);
  for (int round = 0; round < 5000; ++round) {
    Bytes damaged = whole;
    for (int i = 0; i < 3; ++i) damaged[random.next() % damaged.size()] = static_cast<std::uint8_t>(random.next());
    const auto font = open_soundfont(memory_file(damaged));
    if (!font) continue;
    const Zone zone = (*font)->zone({}, middle_c);
    ASSERT_LT(zone.sample->loop_start.value_or(0), zone.sample->pcm.size());
    ASSERT_GT(zone.rate_at(middle_c), 0);
  }
}

TEST(SoundFont, AnEnvelopeOfItsOwnShapeIsFittedClosely) {
  const Envelope fit = fit_envelope(falling_envelope(0.5, 10, 20), 4);
  EXPECT_NEAR(fit.hold, 0.5, 0.1);
  EXPECT_NEAR(fit.slope, 10, 1);
  EXPECT_NEAR(fit.floor, 20, 1);
  EXPECT_LT(fit.error, 0.5);
}

TEST(SoundFont, ADecayGoesOnPastTheSongsLongestNote) {
  const Envelope fit = fit_envelope(falling_envelope(0, 6, 90), 1);
  EXPECT_NEAR(fit.slope, 6, 0.2);
  EXPECT_GE(fit.floor, 90);
}

}  // namespace
}  // namespace reprise::sf2
