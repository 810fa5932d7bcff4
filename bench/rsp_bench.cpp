// The Nintendo 64 mixer's kernels, on one update's samples. Argument 0 is the vector set and 1 the scalar reference.
#include <benchmark/benchmark.h>

#include "base/bits.h"
#include "rsp/kernels.h"

namespace reprise::rsp {
namespace {

constexpr int update_frames = 176;

template <class Run>
void time_kernel(benchmark::State& state, const Run& run) {
  const Kernels& kernels = kernels_of(static_cast<KernelSet>(state.range(0)));
  std::array<std::int16_t, 1024> in{};
  std::ranges::generate(in, [random = Random(1)]() mutable { return static_cast<std::int16_t>(random.next()); });
  Samples dry{};
  Samples wet{};
  while (state.KeepRunning()) {
    run(kernels, &in[tap_count], dry.data(), wet.data());
    benchmark::DoNotOptimize(dry);
  }
  state.SetItemsProcessed(state.iterations() * update_frames);
}

using In = const std::int16_t*;
using Out = std::int16_t*;

void rsp_resample(benchmark::State& state) {
  time_kernel(state,
              [](const Kernels& kernels, In in, Out out, Out) { kernels.resample(in, 0, 0xD123, update_frames, out); });
}

void rsp_filter(benchmark::State& state) {
  const Taps taps = *filter_taps(5, 0, FilterTables::ocarina);
  time_kernel(state,
              [&](const Kernels& kernels, In in, Out out, Out) { kernels.filter(in, taps, update_frames, out); });
}

void rsp_mix_zelda(benchmark::State& state) {
  const ZeldaSide side{{1000, 20}, {20000, 0}};
  time_kernel(state, [&](const Kernels& kernels, In in, Out dry, Out wet) {
    kernels.mix_zelda(in, side, update_frames, dry, wet);
  });
}

void rsp_mix_mario(benchmark::State& state) {
  Samples levels{};
  time_kernel(state, [&](const Kernels& kernels, In in, Out dry, Out wet) {
    GeometricLevels ramp{.factor = 0xFF00};
    ramp.levels.fill(0x2000 << fraction_bits);
    kernels.ramp_mario(ramp, update_frames, levels.data());
    kernels.mix_mario(in, levels.data(), 0x2800, update_frames, dry, wet);
  });
}

void rsp_mix(benchmark::State& state) {
  time_kernel(state, [](const Kernels& kernels, In in, Out out, Out) { kernels.mix(in, 0x3000, update_frames, out); });
}

void rsp_interleave(benchmark::State& state) {
  Block frames{};
  time_kernel(state, [&](const Kernels& kernels, In in, Out right, Out) {
    kernels.interleave(in, right, update_frames, frames.data());
    benchmark::DoNotOptimize(frames);
  });
}

BENCHMARK(rsp_resample)->Arg(0)->Arg(1);
BENCHMARK(rsp_filter)->Arg(0)->Arg(1);
BENCHMARK(rsp_mix_zelda)->Arg(0)->Arg(1);
BENCHMARK(rsp_mix_mario)->Arg(0)->Arg(1);
BENCHMARK(rsp_mix)->Arg(0)->Arg(1);
BENCHMARK(rsp_interleave)->Arg(0)->Arg(1);

}  // namespace
}  // namespace reprise::rsp
