#include "spu/spu.h"

#include <numeric>

#include "spu/model.h"
#include "support/support.h"

namespace reprise::spu {
namespace {

constexpr std::array both_kernels{KernelSet::scalar, KernelSet::vector};

int below(Random& random, int bound) { return static_cast<int>(random.next() % bound); }

/// Samples of random blocks, each of which ends, with and without loops and loop flags.
Bytes random_samples(Random& random, int blocks) {
  Bytes memory(std::size_t{block_bytes} * blocks);
  for (std::uint8_t& byte : memory) byte = static_cast<std::uint8_t>(random.next());
  for (std::size_t at = 0; at < memory.size(); at += block_bytes) {
    memory[at] = static_cast<std::uint8_t>(below(random, 6) << 4 | below(random, 16));
    memory[at + 1] = below(random, 4) == 0 ? below(random, 8) : 0;
  }
  memory[memory.size() - block_bytes + 1] = end_flag | repeat_flag;
  return memory;
}

TEST(Spu, GaussTableHasItsCheckValues) {
  EXPECT_EQ(gauss[0], -1);
  EXPECT_EQ(gauss[511], 22963);
  EXPECT_EQ(std::accumulate(gauss.begin(), gauss.end(), 0), 4'177'922);
}

TEST(Spu, AdpcmFollowsShiftAndPredictor) {
  std::array<std::int16_t, block_samples> out{};
  const Bytes block = test::hex("18 00 71 0F 00 00 00 00 00 00 00 00 00 00 00 00");
  decode_block(AdpcmBlock(block.data(), block_bytes), {.last = 64}, out);
  EXPECT_THAT(std::vector(out.begin(), out.begin() + 4), testing::ElementsAre(76, 183, 155, 145));
}

TEST(Spu, EnvelopeRunsEqualSingleSteps) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    Adsr adsr{random.next()};
    if (trial % 4 != 0) adsr.set(Adsr::attack_rate, below(random, 50));
    Envelope runs;
    runs.key_on();
    model::Envelope steps{model::Envelope::attack};
    for (int block = 0, release = below(random, 60); block < 80; ++block) {
      if (block == release) {
        runs.key_off();
        steps = {model::Envelope::release, steps.level};
      }
      if (below(random, 30) == 0) adsr = {random.next()};
      const Ramp ramp = runs.advance(adsr, 1 + below(random, max_block_frames));
      for (int i = 0; i < ramp.frames; ++i, steps.step(adsr)) ASSERT_EQ(ramp.at(i), steps.level) << adsr.bits;
    }
  }
}

TEST(Spu, EveryReverbPresetEqualsSingleStepsAtAnyBlockSize) {
  for (int type = 1; type < std::ssize(reverb_presets); ++type) {
    Random random(type);
    model::Reverb expected(type);
    std::array actual{Reverb(type), Reverb(type)};
    // Once round the ring, and loud enough to saturate.
    for (int frame = 0; frame < reverb_presets[type].buffer_bytes + 4000;) {
      const int frames = 1 + below(random, max_block_frames);
      StereoSum send{};
      for (int i = 0; i < frames; ++i) {
        send.left[i] = below(random, 100'000) - 50'000;
        send.right[i] = frame % 3000 < 1500 ? 40'000 : below(random, 2000);
      }
      std::array<StereoSum, 2> wet{};
      for (int k = 0; k < 2; ++k) actual[k].run(kernels_of(both_kernels[k]), send, frames, wet[k]);
      for (int i = 0; i < frames; ++i, ++frame) {
        const std::array<int, 2> wanted = expected.run({send.left[i], send.right[i]});
        for (const StereoSum& got : wet) {
          if (got.left[i] != wanted[0] || got.right[i] != wanted[1]) FAIL() << "type " << type << ", frame " << frame;
        }
      }
    }
  }
}

/// Two voices, the second modulated by the first in some trials, against both kernel sets.
class VoiceTrial {
 public:
  static constexpr int blocks = 64;

  explicit VoiceTrial(int seed) : random_(seed), memory_(random_samples(random_, blocks)), modulates_(seed % 3 == 0) {
    for (SampleAddresses& sample : samples_) sample = {random_address(), random_address()};
    chips_.emplace_back(std::make_shared<Memory>(memory_), KernelSet::scalar);
    chips_.emplace_back(std::make_shared<Memory>(memory_, samples_), KernelSet::vector);
    write(Register::main_volume, full_volume);
    write(Register::modulation, modulates_ ? 2 : 0);
  }

  void disturb(int number) {
    model::Voice& voice = voices_[number];
    Voice::Registers& r = voice.registers;
    write(Register::pitch, r.pitch = below(random_, 1 << (9 + below(random_, 6))), number);
    write(Register::volume_left, r.volume_left = below(random_, 0x8000), number);
    write(Register::volume_right, r.volume_right = below(random_, 0x8000), number);
    if (below(random_, 12) == 0) write(Register::repeat, r.repeat = random_address(), number);
    if (voice.envelope.phase != model::Envelope::off && below(random_, 12) != 0) return;
    const SampleAddresses sample = samples_[below(random_, 4)];
    write(Register::adsr, r.adsr.bits = random_.next() & ~0x6000U, number);
    write(Register::repeat, r.repeat = sample.repeat, number);
    write(Register::start, sample.start, number);
    write(Register::key_on, 1U << number);
    voice = {r, {model::Envelope::attack}};
    voice.enter(memory_, sample.start);
  }

  bool next_block_agrees() {
    std::vector<Frame> expected(1 + below(random_, max_block_frames));
    for (Frame& frame : expected) frame = next_frame();
    return std::ranges::all_of(chips_, [&](Spu& chip) {
      Output output(0);
      Block block;
      chip.run(static_cast<int>(expected.size()), {&output, 1}, {&block, 1});
      return std::ranges::equal(expected, std::span(block).first(expected.size()));
    });
  }

 private:
  Address random_address() { return block_bytes * below(random_, blocks); }

  void write(Register target, std::uint32_t value, int voice = 0) {
    for (Spu& chip : chips_) chip.write({target, value, voice});
  }

  Frame next_frame() {
    StereoGain sum;
    int lower = 0;
    for (model::Voice& voice : voices_) {
      const Voice::Registers& r = voice.registers;
      const int out = mul(interpolate(voice.x.data(), voice.counter), voice.envelope.level);
      voice.envelope.step(r.adsr);
      voice.move(memory_, modulates_ ? mul(r.pitch, lower + 0x8000) : r.pitch, false);
      sum = {sum.left + mul(out, gain_of(r.volume_left)), sum.right + mul(out, gain_of(r.volume_right))};
      lower = out;
    }
    return {saturate(mul(saturate(sum.left), 2 * full_volume)), saturate(mul(saturate(sum.right), 2 * full_volume))};
  }

  Random random_;
  Bytes memory_;
  bool modulates_;
  std::array<SampleAddresses, 4> samples_;
  std::array<model::Voice, 2> voices_;
  std::vector<Spu> chips_;
};

TEST(Spu, ScalarAndVectorVoicesEqualSingleSteps) {
  for (int seed = 1; seed <= 60; ++seed) {
    VoiceTrial trial(seed);
    for (int block = 0; block < 60; ++block) {
      for (const int voice : {0, 1}) trial.disturb(voice);
      ASSERT_TRUE(trial.next_block_agrees()) << "seed " << seed << ", block " << block;
    }
  }
}

TEST(Spu, NoiseShiftsOnEveryFrameAtTheHighestClock) {
  Spu chip(std::make_shared<Memory>(Bytes(block_bytes)), KernelSet::vector);
  for (const Write& write : std::vector<Write>{{Register::main_volume, full_volume},
                                               {Register::volume_left, full_volume},
                                               {Register::adsr, 0x000F},
                                               {Register::noise_clock, 60},
                                               {Register::noise, 1},
                                               {Register::key_on, 1}}) {
    chip.write(write);
  }
  Output output(0);
  Block block;
  chip.run(12, {&output, 1}, {&block, 1});
  // The register fills with ones up to its first feedback bit; the three gains each round down.
  EXPECT_EQ(block[8].left, 0x1FF - 3);
  EXPECT_EQ(block[10].left, 0x7FF - 3);
  EXPECT_EQ(block[11].left, 0xFFE - 3);
}

}  // namespace
}  // namespace reprise::spu
