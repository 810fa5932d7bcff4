// Each SPU kernel on one block, in the vector version (0) and the scalar reference (1).
#include <benchmark/benchmark.h>

#include "base/bits.h"
#include "spu/spu.h"

namespace reprise::spu {
namespace {

constexpr int block_frames = 184;
constexpr int block_steps = block_frames / 2;

struct Signals {
  Signals() {
    Random random(1);
    for (std::int16_t& sample : samples) sample = static_cast<std::int16_t>(random.next());
    std::ranges::copy(samples, wide.begin());
    std::copy_n(samples.begin(), sum.left.size(), sum.left.begin());
  }

  std::array<std::int16_t, 1024> samples{};
  std::array<std::int32_t, 1024> wide{};
  StereoSum sum{};
  StereoSum out{};
  BlockOf<std::int16_t> cells{};
  Block frames{};
  Reverb reverb{4};
};

void spu_kernel(benchmark::State& state, void (*run)(const Kernels&, Signals&)) {
  const Kernels& kernels = kernels_of(static_cast<KernelSet>(state.range()));
  Signals signals;
  for ([[maybe_unused]] auto each : state) {
    run(kernels, signals);
    benchmark::DoNotOptimize(signals);
  }
  state.SetItemsProcessed(state.iterations() * block_frames);
}

#define SPU_KERNEL(name, ...)                                                            \
  BENCHMARK_CAPTURE(spu_kernel, name, [](const Kernels& k, Signals& s) { __VA_ARGS__; }) \
      ->ArgName("scalar")                                                                \
      ->DenseRange(0, 1)

SPU_KERNEL(resample, k.resample(s.samples.data(), 0, 0x0D21, {block_frames, 0x7000, -3}, s.out.left.data()));
SPU_KERNEL(accumulate, s.out = {}, k.accumulate(s.wide.data(), {9000, 20'000}, block_frames, s.out));
SPU_KERNEL(downsample, k.downsample(s.wide.data(), -0x8000, block_steps, s.out.left.data()));
SPU_KERNEL(reflect, k.reflect(s.wide.data(), {s.samples.data(), 20'000}, block_steps, s.out.left.data()));
SPU_KERNEL(comb, const Echo e{s.samples.data(), 20'000}; k.comb({e, e, e, e}, block_steps, s.out.left.data()));
SPU_KERNEL(all_pass, k.all_pass(s.wide.data(), {s.samples.data(), 20'000}, block_steps, s.cells.data()));
SPU_KERNEL(upsample, k.upsample(s.wide.data(), block_steps, s.out.left.data()));
SPU_KERNEL(master, k.master(s.sum, s.sum, s.sum, {9000, 9000}, {0x7FFE, 0x7FFE}, block_frames, s.frames.data()));
SPU_KERNEL(whole_reverb, s.reverb.run(k, s.sum, block_frames, s.out));

}  // namespace
}  // namespace reprise::spu
