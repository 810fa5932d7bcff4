#include "spu/voice.h"

#include <algorithm>
#include <cstring>

namespace reprise::spu {
namespace {

constexpr int block_span = block_samples << pitch_bits;
constexpr int no_stop = INT32_MAX;

}  // namespace

void Voice::key_on(const Memory& memory) {
  envelope_.key_on();
  position_ = 0;
  before_ = {};
  block_ = memory.find(registers.start, {}, block_);
  if (block_.starts_loop()) registers.repeat = registers.start;
}

/// Moves on by `distance` and leaves all samples passed in `source`. Returns the position where the sample stops.
int Voice::fetch(const Memory& memory, int distance, bool may_stop, Source& source) {
  std::int16_t* samples = &source[history];
  std::memcpy(source.data(), before_.data(), sizeof before_);
  std::memcpy(samples, block_.samples.data(), sizeof block_.samples);
  const SampleBlock* block = &block_;
  const int end = position_ + distance;
  for (int passed = block_span; passed <= end; passed += block_span) {
    if (may_stop && block->stops()) return passed;
    block = &memory.after(*block, block->ends() ? registers.repeat : block->address + block_bytes, block_);
    if (block->starts_loop()) registers.repeat = block->address;
    samples += block_samples;
    std::memcpy(samples, block->samples.data(), sizeof block->samples);
  }
  std::memcpy(before_.data(), samples - history, sizeof before_);
  block_ = *block;
  position_ = end % block_span;
  return no_stop;
}

/// The voice below scales the pitch by 0 to 2.
int Voice::modulated_step(int modulator) const {
  constexpr int one = 0x8000;
  const auto step = static_cast<std::uint16_t>(mul(static_cast<std::int16_t>(registers.pitch), one + modulator));
  return std::min<int>(step, max_step);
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
