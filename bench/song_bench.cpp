// The main jobs on one song: the demo, or the file that REPRISE_SONG names, with its bank beside it.
#include <benchmark/benchmark.h>

#include <cstdlib>

#include "base/bits.h"
#include "reprise/compile.hpp"
#include "reprise/export.hpp"

namespace reprise {
namespace {

template <class T>
T or_throw(Result<T> result) {
  if (!result) throw std::runtime_error(result.error().message);
  return *std::move(result);
}

Song open_timed_song() {
  const char* path = std::getenv("REPRISE_SONG");
  const Session session = or_throw(Session::create({.soundfont = "builtin"}));
  return or_throw(or_throw(session.open(path != nullptr ? path : REPRISE_SOURCE_DIR "/demo/akao.txt")).song(0));
}

void song_info(benchmark::State& state) {
  for ([[maybe_unused]] auto each : state) benchmark::DoNotOptimize(open_timed_song());
}

void song_render(benchmark::State& state) {
  const Song song = open_timed_song();
  std::vector<std::int16_t> buffer(1 << 14);
  double frames = 0;
  for ([[maybe_unused]] auto each : state) {
    Player player = or_throw(song.play({.scalar = state.range() != 0}));
    while (player.render(buffer) > 0) benchmark::ClobberMemory();
    frames += static_cast<double>(player.position());
  }
  state.counters["seconds_played"] = {frames / song.info().sample_rate, benchmark::Counter::kIsRate};
}

/// To random places in five minutes.
void song_seek(benchmark::State& state) {
  Player player = or_throw(open_timed_song().play({.loops = 100, .seconds = 300, .seekable = true}));
  Random random(1);
  for ([[maybe_unused]] auto each : state) player.seek(random.next() % player.length().value_or(1));
}

void song_midi(benchmark::State& state) {
  const Song song = open_timed_song();
  for ([[maybe_unused]] auto each : state) benchmark::DoNotOptimize(or_throw(export_midi(song)));
}

void song_compile(benchmark::State& state) {
  const Bytes midi = or_throw(export_midi(open_timed_song(), {.notation = true, .general_midi = true})).midi;
  const Session session = or_throw(Session::create({.soundfont = "builtin"}));
  for ([[maybe_unused]] auto each : state) {
    benchmark::DoNotOptimize(or_throw(compile(session, "song.mid", midi, {.dialect = "oot", .max_size = 0x10000})));
  }
}

/// Finding the song at the end of 32 MiB of noise.
void song_scan(benchmark::State& state) {
  Bytes file(32 << 20);
  Random random(1);
  for (std::uint8_t& byte : file) byte = static_cast<std::uint8_t>(random.next());
  const Bytes sequence = extract_sequence(open_timed_song()).bytes;
  file.insert(file.end(), sequence.begin(), sequence.end());
  const Session session = or_throw(Session::create());
  for ([[maybe_unused]] auto each : state) benchmark::DoNotOptimize(session.open("noise.dat", file));
  state.SetBytesProcessed(state.iterations() * std::ssize(file));
}

BENCHMARK(song_info)->Unit(benchmark::kMillisecond);
BENCHMARK(song_render)->ArgName("scalar")->DenseRange(0, 1)->Unit(benchmark::kMillisecond);
BENCHMARK(song_seek)->Unit(benchmark::kMillisecond);
BENCHMARK(song_midi)->Unit(benchmark::kMillisecond);
BENCHMARK(song_compile)->Unit(benchmark::kMillisecond);
BENCHMARK(song_scan)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace reprise
