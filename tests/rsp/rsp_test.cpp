// The sample formats, the kernels and the reverb.
#include <cmath>

#include "audioseq/dialect.h"
#include "base/bits.h"
#include "rsp/mixer.h"
#include "support/support.h"

namespace reprise::test {
namespace {

using testing::Each;
using testing::ElementsAre;

constexpr const rsp::Rules& ocarina = audioseq::dialect_of(audioseq::DialectId::oot).mixer;

TEST(Vadpcm, PredictsFromTheLastSampleAndEarlierResiduals) {
  std::vector<std::int16_t> book(16);
  std::fill(book.begin() + 8, book.end(), 2048);  // a running sum
  const rsp::Decoded decoded = rsp::decode({.book = book, .loop = {.end = 10}}, hex("40 12 F0 00 08 70 00 00 00"));
  EXPECT_THAT(decoded.pcm, ElementsAre(16, 48, 32, 32, 32, 32, 32, -96, 16, 16));
}

TEST(Vadpcm, ReadsTwoBitAndEightBitSamples) {
  EXPECT_THAT(rsp::decode({rsp::Codec::small_vadpcm, {}, {.end = 4}}, hex("F0 6C 00 00 00")).pcm,
              ElementsAre(16384, -32768, -16384, 0));
  EXPECT_THAT(rsp::decode({rsp::Codec::signed_8_bit, {}, {.end = 2}}, hex("01 FF")).pcm, ElementsAre(256, -256));
}

TEST(Vadpcm, ALoopRestartsFromItsStoredState) {
  rsp::SampleFormat format{.loop = {.start = 14, .end = 18, .count = 1}};
  const Bytes data = hex("00 1111111111111111  00 2222222222222222");
  format.loop.state.fill(1);
  EXPECT_EQ(rsp::decode(format, data).loop_start, 14);
  format.loop.state.fill(9);
  const rsp::Decoded decoded = rsp::decode(format, data);
  EXPECT_EQ(decoded.loop_start, 18);
  EXPECT_THAT(std::span(decoded.pcm).subspan(14), ElementsAre(1, 1, 2, 2, 9, 9, 2, 2));
}

TEST(Vadpcm, ASampleEndsWhereItsDataDoes) {
  EXPECT_EQ(rsp::decode({.loop = {.start = 900, .end = 1000, .count = 1}}, hex("00 1111111111111111")).pcm.size(), 16);
}

TEST(RspKernels, VectorsGiveTheReferencesBits) {
  Random random(1);
  const auto sample = [&] {
    constexpr std::array<std::int16_t, 4> edges{INT16_MIN, INT16_MAX, 0, -1};
    return random.next() % 4 == 0 ? edges[random.next() % 4] : static_cast<std::int16_t>(random.next());
  };
  for (int round = 0; round < 300; ++round) {
    std::vector<std::int16_t> in(1024);
    rsp::Samples start;
    rsp::GeometricLevels ramp{.factor = random.next() % 0x20000, .target = random.next() % 0x7FFF << 16};
    rsp::Taps taps;
    std::ranges::generate(in, sample);
    std::ranges::generate(start, sample);
    std::ranges::generate(taps, sample);
    std::ranges::generate(ramp.levels, [&] { return ramp.stopped(random.next() % 0x7FFF0000); });

    const int count = 8 * static_cast<int>(1 + random.next() % 24);
    const int a = static_cast<int>(random.next() % 65536);
    const int b = static_cast<int>(random.next() % 65536);
    const auto results = [&](const rsp::Kernels& kernels) {
      std::vector<rsp::Samples> out(8, start);
      const auto mask = static_cast<std::int16_t>(-(round % 2));
      kernels.resample(&in[8], a, round % 5 == 0 ? 0x10000 : 2 * b, count, out[0].data());
      kernels.filter(&in[8], taps, count, out[1].data());
      kernels.mix_zelda(in.data(), {{a, (b - a) / (count / 8)}, {b, (a - b) / (count / 8)}, mask, 0}, count,
                        out[2].data(), out[3].data());
      rsp::GeometricLevels moving = ramp;
      kernels.ramp_mario(moving, count, out[7].data());
      kernels.ramp_mario(moving, count, out[7].data());
      kernels.mix_mario(in.data(), out[7].data(), b - 32768, count, out[4].data(), out[5].data());
      kernels.mix(in.data(), std::array{INT16_MAX, INT16_MIN, a - 32768}[round % 3], count, out[6].data());
      for (rsp::Samples& samples : out) std::fill(samples.begin() + count, samples.end(), 0);
      return out;
    };
    ASSERT_TRUE(results(rsp::scalar_kernels()) == results(rsp::vector_kernels())) << "round " << round;
  }
}

TEST(RspKernels, ASteadyLevelOfMariosIsTheGeneralMix) {
  constexpr int count = 64;
  const rsp::Kernels& kernels = rsp::scalar_kernels();
  Random random(1);
  for (int step = 0; step < 128; ++step) {
    const int level = std::max(1, 0x100 * step);
    const int send = step * 37 % 128 << 8;
    rsp::Samples levels;
    levels.fill(static_cast<std::int16_t>(level));
    rsp::Samples in;
    std::ranges::generate(in, [&] { return static_cast<std::int16_t>(random.next()); });
    std::array<rsp::Samples, 2> ramped;
    for (rsp::Samples& bus : ramped)
      std::ranges::generate(bus, [&] { return static_cast<std::int16_t>(random.next()); });
    std::array steady = ramped;
    kernels.mix_mario(in.data(), levels.data(), send, count, ramped[0].data(), ramped[1].data());
    kernels.mix(in.data(), rsp::rounded_product(level, rsp::almost_one), count, steady[0].data());
    kernels.mix(in.data(), rsp::rounded_product(level, send), count, steady[1].data());
    ASSERT_TRUE(ramped == steady) << "level " << level;
  }
}

TEST(RspMixer, TheFirstEchoHasTheFullSendAndLaterOnesTheFeedback) {
  constexpr int count = 128;
  const rsp::Wave click(std::vector<std::int16_t>(2 * count, 16000), std::nullopt);
  const rsp::VoiceSettings settings{.ratio = 1, .left = 0x800, .send = 64};
  const std::array buses{rsp::ReverbSettings{.delay = 4 * count, .feedback = 0x2000}};
  rsp::Mixer mixer(ocarina, 1, buses, 1, KernelSet::vector);
  mixer.start(0, click, settings);
  std::vector<Frame> middles;
  for (int update = 0; update < 10; ++update) {
    std::array<Block, 1> out;
    mixer.run(std::array{rsp::Job{0, &settings, 1}}, count, out);
    middles.push_back(out[0][count / 2]);
  }
  EXPECT_NEAR(middles[0].left, 4000, 8) << "half way up its ramp";
  EXPECT_NEAR(middles[1].left, 8000, 8);
  EXPECT_NEAR(middles[5].left, 4000, 8);
  EXPECT_NEAR(middles[9].left, 1000, 8);
  EXPECT_THAT(middles, Each(testing::Field(&Frame::right, 0)));
}

TEST(RspVoice, AFilterFadesInByHalves) {
  rsp::Filter filter;
  for (const int expected : {4000, 6000, 7000}) {
    rsp::Samples samples;
    samples.fill(16000);
    filter.run(rsp::scalar_kernels(), ocarina, {0x4000}, 16, samples);
    EXPECT_EQ(samples[8], expected);
  }
}

TEST(RspVoice, MariosRampMovesByAConstantFactor) {
  constexpr int count = 136;
  constexpr int target = 0x4000;
  rsp::GeometricRamp ramp;
  rsp::Samples levels{};
  ramp.aim(rsp::Rules::Ramp::geometric_coarse, target, count);
  ASSERT_TRUE(ramp.run(rsp::scalar_kernels(), count, levels));
  EXPECT_NEAR(levels[count - 1], target, 4);
  EXPECT_NEAR(levels[count - 9], target / std::pow(target, 8.0 / count), 4) << "one factor earlier";
  EXPECT_LT(levels[count - 8], 0.7 * target);
  EXPECT_FALSE(ramp.run(rsp::scalar_kernels(), count, levels));
}

TEST(RspVoice, MajorasMaskLeavesALoopOfCountTwoAtKeyOff) {
  const rsp::Wave wave({rsp::Codec::signed_8_bit, {}, {16, 32, rsp::Loop::until_key_off, 64}}, Bytes(64));
  rsp::Resampler voice(rsp::scalar_kernels(), ocarina);
  rsp::ResamplerSpace space;
  voice.start(wave, 0);
  voice.run(1, 160, space, nullptr);
  EXPECT_FALSE(voice.is_over());
  voice.leave_loop();
  voice.run(1, 48, space, nullptr);
  EXPECT_TRUE(voice.is_over());
}

}  // namespace
}  // namespace reprise::test
