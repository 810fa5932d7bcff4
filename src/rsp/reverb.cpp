#include "rsp/reverb.h"

namespace reprise::rsp {

Reverb::Reverb(const ReverbSettings& settings) : settings_(settings) {
  if (settings.low_pass != 0) low_pass_ = filter_taps(settings.low_pass, 0, FilterTables::ocarina);
  rings_.fill(std::vector<std::int16_t>(settings.delay / settings.downsample));
}

void Reverb::begin(const Kernels& kernels, const Rules& rules, int count, StereoSamples& dry, StereoSamples& wet) {
  constexpr int one = 0x8000;
  for (const int side : {0, 1}) {
    read(kernels, side, count, wet[side]);
    if (rules.copies_echo) {
      std::copy_n(wet[side].begin(), count, dry[side].begin());
    } else {
      kernels.mix(wet[side].data(), almost_one, count, dry[side].data());
    }
    // Mixing a sound into itself at a negative gain scales it down.
    if (settings_.feedback == 0) {
      wet[side].fill(0);
    } else {
      kernels.mix(wet[side].data(), settings_.feedback - one, count, wet[side].data());
    }
  }
  if (settings_.leak_to_left == 0 && settings_.leak_to_right == 0) return;
  const Samples left = wet[0];
  kernels.mix(wet[1].data(), settings_.leak_to_left, count, wet[0].data());
  kernels.mix(left.data(), settings_.leak_to_right, count, wet[1].data());
}

void Reverb::end(const Kernels& kernels, const Rules& rules, int count, StereoSamples& wet) {
  for (const int side : {0, 1}) {
    if (low_pass_) filters_[side].run(kernels, rules, *low_pass_, count, wet[side]);
    write(side, count, wet[side]);
  }
  position_ = (position_ + count / settings_.downsample) % static_cast<int>(rings_[0].size());
}

void Reverb::read(const Kernels& kernels, int side, int count, Samples& wet) {
  const std::vector<std::int16_t>& ring = rings_[side];
  const int stored = count / settings_.downsample;
  const int before_wrap = std::min(stored, static_cast<int>(ring.size()) - position_);
  std::copy_n(ring.begin(), stored - before_wrap, std::copy_n(&ring[position_], before_wrap, wet.begin()));
  if (settings_.downsample == 1) return;
  Samples line{};
  std::copy_n(wet.begin(), stored, std::ranges::copy(last_read_[side], line.begin()).out);
  std::copy_n(&line[stored], resample_taps, last_read_[side].begin());
  kernels.resample(&line[resample_taps], 0, (1 << fraction_bits) / settings_.downsample, count, wet.data());
}

void Reverb::write(int side, int count, Samples& wet) {
  std::vector<std::int16_t>& ring = rings_[side];
  const int stored = count / settings_.downsample;
  for (int i = 1; i < stored && settings_.downsample > 1; ++i) wet[i] = wet[i * settings_.downsample];
  const int before_wrap = std::min(stored, static_cast<int>(ring.size()) - position_);
  std::copy_n(wet.begin(), before_wrap, &ring[position_]);
  std::copy_n(&wet[before_wrap], stored - before_wrap, ring.begin());
}

}  // namespace reprise::rsp
