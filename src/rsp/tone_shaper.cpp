#include "rsp/tone_shaper.h"

#include "base/bits.h"

namespace reprise::rsp {
namespace {

constexpr int gain_bits = 4;

/// It clips before the voice's level is applied, which is how songs make distortion. A gain below 1 counts as 1.
void amplify(int gain, int count, Samples& samples) {
  if (gain <= 1 << gain_bits) return;
  for (int i = 0; i < count; ++i) samples[i] = saturate((samples[i] * gain) >> gain_bits);
}

}  // namespace

void ToneShaper::run(const Kernels& kernels, const Rules& rules, const Tone& tone, int count, Samples& samples) {
  if (!rules.filters_before_gain) amplify(tone.gain, count, samples);
  if (tone.filter) filter_.run(kernels, rules, *tone.filter, count, samples);
  if (rules.filters_before_gain) amplify(tone.gain, count, samples);
  if (tone.comb.is_on()) comb(kernels, tone.comb, count, samples);
  comb_was_on_ = tone.comb.is_on();
}

/// The sound is mixed into a delayed copy of itself.
void ToneShaper::comb(const Kernels& kernels, Comb comb, int count, Samples& samples) {
  std::array<std::int16_t, Comb::longest + std::tuple_size_v<Samples>> delayed{};
  if (comb_was_on_) std::copy_n(before_comb_.begin(), comb.delay(), delayed.begin());
  std::copy_n(samples.begin(), count, &delayed[comb.delay()]);
  std::copy_n(&delayed[count], comb.delay(), before_comb_.begin());
  kernels.mix(samples.data(), comb.gain, count, delayed.data());
  std::copy_n(delayed.begin(), count, samples.begin());
}

}  // namespace reprise::rsp
