// The reference: the microcode's arithmetic, one sample at a time.
#include "base/bits.h"
#include "rsp/kernels.h"
#include "rsp/tables.h"

namespace reprise::rsp {
namespace {

std::int16_t mixed(int into, int sample, int gain) {
  return saturate((into * almost_one + sample * gain + rounding) >> 15);
}

void resample(const std::int16_t* source, int fraction, int step, int count, std::int16_t* out) {
  for (int i = 0; i < count; ++i, fraction += step) {
    const std::int16_t* x = source + (fraction >> fraction_bits) - resample_taps;
    const std::int16_t* weights = &resample_weights[((fraction >> phase_shift) & 63) * resample_taps];
    const auto pair = [&](int j) {
      return saturate(rounded_product(x[j], weights[j]) + rounded_product(x[j + 1], weights[j + 1]));
    };
    out[i] = saturate(pair(0) + pair(2));
  }
}

void filter(const std::int16_t* in, const Taps& taps, int count, std::int16_t* out) {
  for (int i = 0; i < count; ++i) {
    std::int64_t sum = rounding;
    for (int k = 0; k < tap_count; ++k) sum += taps[k] * in[i - k];
    out[i] = saturate(static_cast<std::int32_t>(sum >> 15));
  }
}

void mix_zelda(const std::int16_t* in, const ZeldaSide& side, int count, std::int16_t* dry, std::int16_t* wet) {
  for (int i = 0; i < count; ++i) {
    const auto level_of = [&](Ramp ramp) { return ramp.start + ramp.step * (i / group_size); };
    const int sample = ((in[i] * level_of(side.level)) >> 16) ^ side.dry_mask;
    dry[i] = saturate(dry[i] + sample);
    if (wet != nullptr) wet[i] = saturate(wet[i] + (((sample * level_of(side.send)) >> 16) ^ side.wet_mask));
  }
}

void ramp_mario(GeometricLevels& ramp, int count, std::int16_t* levels) {
  for (int i = 0; i < count; ++i) {
    std::uint32_t& level = ramp.levels[i % group_size];
    levels[i] = static_cast<std::int16_t>(level >> fraction_bits);
    level = ramp.stopped(static_cast<std::uint32_t>((std::uint64_t{level} * ramp.factor) >> fraction_bits));
  }
}

void mix_mario(const std::int16_t* in, const std::int16_t* levels, int send, int count, std::int16_t* dry,
               std::int16_t* wet) {
  for (int i = 0; i < count; ++i) {
    dry[i] = mixed(dry[i], in[i], rounded_product(levels[i], almost_one));
    if (wet != nullptr) wet[i] = mixed(wet[i], in[i], rounded_product(levels[i], send));
  }
}

void mix(const std::int16_t* in, int gain, int count, std::int16_t* out) {
  for (int i = 0; i < count; ++i) out[i] = mixed(out[i], in[i], gain);
}

void interleave(const std::int16_t* left, const std::int16_t* right, int count, Frame* out) {
  for (int i = 0; i < count; ++i) out[i] = {left[i], right[i]};
}

}  // namespace

const Kernels& scalar_kernels() {
  static constexpr Kernels table{resample, filter, mix_zelda, ramp_mario, mix_mario, mix, interleave};
  return table;
}

}  // namespace reprise::rsp
