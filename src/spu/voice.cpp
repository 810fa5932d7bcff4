#include "spu/voice.h"

#include <algorithm>

namespace reprise::spu {
namespace {

constexpr int block_span = block_samples << pitch_bits;
constexpr int no_stop = INT32_MAX;

}  // namespace

void Voice::key_on(const Memory& memory) {
  envelope_.key_on();
  position_ = 0;
  window_.fill(0);
  enter_block(memory, registers.start, &window_[history]);
}

void Voice::enter_block(const Memory& memory, Address address, std::int16_t* samples) {
  address_ = address;
  if ((memory.block_at(address)[1] & loop_start_flag) != 0) registers.repeat = address;
  memory.decode(address, {samples[-1], samples[-2]}, DecodedBlock(samples, block_samples));
}

/// Moves on by `distance` and leaves all samples passed in `source`. Returns the position where the sample stops.
int Voice::fetch(const Memory& memory, int distance, bool may_stop, Source& source) {
  std::ranges::copy(window_, source.begin());
  std::int16_t* block = &source[history];
  int passed = 0;
  for (position_ += distance; position_ >= block_span; position_ -= block_span) {
    const std::uint8_t flags = memory.block_at(address_)[1];
    passed += block_span;
    if (may_stop && (flags & (end_flag | repeat_flag)) == end_flag) return passed;
    block += block_samples;
    enter_block(memory, (flags & end_flag) != 0 ? registers.repeat : address_ + block_bytes, block);
  }
  std::copy_n(block - history, window_.size(), window_.begin());
  return no_stop;
}

int Voice::modulated_step(int modulator) const {
  return std::min(mul(static_cast<std::int16_t>(registers.pitch), modulator + 0x8000) & 0xFFFF, max_step);
}

void Voice::run(const Memory& memory, const Kernels& kernels, Inputs inputs, int frames, std::int32_t* out) {
  const int first = position_;
  const int step = std::min<int>(registers.pitch, max_step);
  BlockOf<int> modulated;  // the position at each frame
  if (inputs.modulator != nullptr) {
    modulated[0] = first;
    for (int i = 0; i < frames; ++i) modulated[i + 1] = modulated[i] + modulated_step(inputs.modulator[i]);
  }
  const auto position_at = [&](int frame) {
    return inputs.modulator != nullptr ? modulated[frame] : first + frame * step;
  };

  Source source;
  const int stop = fetch(memory, position_at(frames) - first, inputs.noise == nullptr, source);
  int audible = frames;
  while (stop != no_stop && audible > 0 && position_at(audible - 1) >= stop) --audible;

  for (int done = 0; done < audible;) {
    const Ramp ramp = envelope_.advance(registers.adsr, audible - done);
    if (out != nullptr && inputs.noise == nullptr && inputs.modulator == nullptr) {
      kernels.resample(source.data(), position_at(done), step, ramp, out + done);
    } else if (out != nullptr) {
      for (int i = done; i < done + ramp.frames; ++i) {
        out[i] = mul(inputs.noise != nullptr ? inputs.noise[i] : interpolate(source.data(), position_at(i)),
                     ramp.at(i - done));
      }
    }
    done += ramp.frames;
  }
  if (stop == no_stop) return;
  envelope_.stop();
  if (out != nullptr) std::fill(out + audible, out + frames, 0);
}

}  // namespace reprise::spu
