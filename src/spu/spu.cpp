#include "spu/spu.h"

#include "base/bits.h"

namespace reprise::spu {

Spu::Spu(std::shared_ptr<const Memory> memory, KernelSet kernels)
    : memory_(std::move(memory)), kernels_(&kernels_of(kernels)) {}

void Spu::write(const Write& write) {
  Voice::Registers& registers = voices_[write.voice].registers;
  const auto half = static_cast<std::uint16_t>(write.value);
  const VoiceMask mask = write.value & all_voices;
  switch (write.target) {
    case Register::volume_left: registers.volume_left = half; break;
    case Register::volume_right: registers.volume_right = half; break;
    case Register::pitch: registers.pitch = half; break;
    case Register::start: registers.start = write.value; break;
    case Register::repeat: registers.repeat = write.value; break;
    case Register::adsr: registers.adsr = {write.value}; break;
    case Register::key_on:
      for (const int voice : Bits(mask)) voices_[voice].key_on(*memory_);
      running_ |= mask;
      break;
    case Register::key_off:
      for (const int voice : Bits(mask)) voices_[voice].key_off();
      break;
    case Register::modulation: modulated_ = mask; break;
    case Register::noise: noise_ = mask; break;
    case Register::reverb: reverb_ = mask; break;
    case Register::noise_clock: noise_clock_ = half % noise_clocks; break;
    case Register::reverb_volume: reverb_gain_ = static_cast<std::int16_t>(half); break;
    case Register::main_volume: main_gain_ = gain_of(half); break;
  }
}

void Spu::run(int frames, std::span<Output> outputs, std::span<Block> blocks) {
  for (Output& output : outputs) {
    for (auto* sum : {&output.plain.left, &output.plain.right, &output.sent.left, &output.sent.right})
      std::fill_n(sum->begin(), max_block_frames, 0);
  }
  run_voices(frames, outputs);
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    StereoSum wet;
    outputs[i].reverb.run(*kernels_, outputs[i].sent, frames, wet);
    kernels_->master(outputs[i].plain, outputs[i].sent, wet, {reverb_gain_, reverb_gain_}, {main_gain_, main_gain_},
                     frames, blocks[i].data());
  }
}

/// The register's power-on value is unknown, so it costs no accuracy to run it only while a voice listens.
void Spu::run_noise(int frames, BlockOf<std::int32_t>& noise) {
  constexpr unsigned feedback_bits = 1U << 15 | 1U << 12 | 1U << 11 | 1U << 10;
  constexpr int longest_period = 0x20000;
  const int period = longest_period >> (noise_clock_ / 4);
  const int step = 4 + noise_clock_ % 4;
  for (int i = 0; i < frames; ++i) {
    noise[i] = static_cast<std::int16_t>(noise_value_);
    noise_timer_ -= step;
    if (noise_timer_ >= 0) continue;
    const bool has_even_parity = std::popcount(noise_value_ & feedback_bits) % 2 == 0;
    noise_value_ = static_cast<std::uint16_t>(noise_value_ << 1 | static_cast<int>(has_even_parity));
    noise_timer_ += period;
    if (noise_timer_ < 0) noise_timer_ += period;
  }
}

void Spu::run_voices(int frames, std::span<Output> outputs) {
  BlockOf<std::int32_t> noise;
  if (noise_ != 0) run_noise(frames, noise);
  std::array<BlockOf<std::int32_t>, 2> samples;  // of even and odd voices, so the one below is still at hand
  const VoiceMask running = running_;
  for (const int number : Bits(running)) {
    Voice& voice = voices_[number];
    const StereoGain gain{gain_of(voice.registers.volume_left), gain_of(voice.registers.volume_right)};
    const auto hears = [&](const Output& output) {
      return has_bit(output.voices, number) && (gain.left != 0 || gain.right != 0);
    };
    const bool needed = has_bit(modulated_, number + 1) || std::ranges::any_of(outputs, hears);
    const bool modulated = has_bit(modulated_ & (running << 1), number);
    std::int32_t* out = samples[number % 2].data();
    const Voice::Inputs inputs{.noise = has_bit(noise_, number) ? noise.data() : nullptr,
                               .modulator = modulated ? samples[1 - number % 2].data() : nullptr};
    voice.run(*memory_, *kernels_, inputs, frames, needed ? out : nullptr);
    for (Output& output : outputs) {
      if (hears(output)) kernels_->accumulate(out, gain, frames, has_bit(reverb_, number) ? output.sent : output.plain);
    }
    if (voice.finished()) set_bit(running_, number, false);
  }
}

}  // namespace reprise::spu
