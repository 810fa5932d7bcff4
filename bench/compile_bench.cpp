// The compiler: how its time grows, the MIDI files of REPRISE_CORPUS, and what the sample encoders keep of the
// General MIDI sounds of REPRISE_SOUNDFONT.
#include <benchmark/benchmark.h>

#include <cmath>
#include <cstdlib>

#include "base/bits.h"
#include "base/files.h"
#include "base/writer.h"
#include "reprise/compile.hpp"
#include "rsp/vadpcm_encoder.h"
#include "sf2/reader.h"
#include "spu/memory.h"

namespace reprise {
namespace {

/// Random bars from a stock that grows with the song, so that it repeats as much at every length.
Bytes song_of(std::int64_t notes) {
  constexpr int notes_per_bar = 16;
  Random choice(1);
  Bytes track;
  for (std::int64_t bar = 0; bar < notes / notes_per_bar; ++bar) {
    Random random(choice.next() % static_cast<std::uint32_t>(notes / notes_per_bar / 8));
    for (int i = 0; i < notes_per_bar; ++i) {
      const std::uint32_t key = 48 + random.next() % 24;
      BigWriter(track).u8(0).u8(0x90).u8(key).u8(100).u8(3).u8(key).u8(0);
    }
  }
  Bytes file;
  BigWriter(file).text("MThd").u32(6).u16(0).u16(1).u16(48).text("MTrk").u32(std::ssize(track)).bytes(track);
  return file;
}

void compile_growth(benchmark::State& state) {
  const Session session = *Session::create();
  const Bytes midi = song_of(state.range(0));
  while (state.KeepRunning()) {
    if (!compile(session, "song.mid", midi, {.dialect = "oot", .direct = true})) state.SkipWithError("it failed");
  }
  state.SetComplexityN(state.range(0));
}
BENCHMARK(compile_growth)->RangeMultiplier(4)->Range(1 << 10, 1 << 16)->Complexity()->Unit(benchmark::kMillisecond);

void compile_corpus(benchmark::State& state, const char* dialect) {
  const char* corpus = std::getenv("REPRISE_CORPUS");
  if (corpus == nullptr) return state.SkipWithError("REPRISE_CORPUS is not set");
  const Host host = native_host();
  const Session session = *Session::create({}, host);
  std::vector<Bytes> files;
  for (const std::string& path : files_under(*host.files, join_path(corpus, "midi"))) {
    if (extension_of(path) == ".mid") files.push_back(*read_file(*host.files, path));
  }
  while (state.KeepRunning()) {
    state.counters = {{"files", static_cast<double>(files.size())}};
    for (const Bytes& file : files) {
      const Result<Compiled> result = compile(session, "song.mid", file, {.dialect = dialect, .direct = true});
      if (!result) return state.SkipWithError(result.error().message.c_str());
      state.counters["bytes"].value += static_cast<double>(result->sequence.size());
      state.counters["notes"].value += result->notes;
      state.counters["dropped"].value += result->notes - result->notes_played;
      state.counters["cut_short"].value +=
          static_cast<double>(std::ranges::count(result->reports, "cut-short", &CompileReport::code));
    }
  }
}
BENCHMARK_CAPTURE(compile_corpus, oot, "oot")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile_corpus, sm64, "sm64")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile_corpus, ff7, "ff7")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile_corpus, ff9, "ff9")->Unit(benchmark::kMillisecond);

using Pcm = std::vector<std::int16_t>;

Pcm through_vadpcm(const Pcm& pcm) {
  const rsp::EncodedSample encoded = rsp::encode(pcm, std::nullopt, 4);
  return rsp::decode(encoded.format, encoded.data).pcm;
}

Pcm through_spu_adpcm(const Pcm& pcm) { return spu::decode_sample(spu::encode(pcm, std::nullopt), 0, 0).pcm; }

double signal_to_noise(const Pcm& signal, Pcm decoded) {
  decoded.resize(signal.size());
  double power = 1;
  double noise = 1;
  for (std::size_t i = 0; i < signal.size(); ++i) {
    power += std::pow(signal[i], 2);
    noise += std::pow(signal[i] - decoded[i], 2);
  }
  return 10 * std::log10(power / noise);
}

/// On the sample that each of the 128 programs has for middle C.
void compile_samples(benchmark::State& state, Pcm (*through)(const Pcm&)) {
  const char* path = std::getenv("REPRISE_SOUNDFONT");
  const auto sounds = native_host().files->open(path != nullptr ? path : "").and_then(sf2::open_soundfont);
  if (!sounds) return state.SkipWithError("REPRISE_SOUNDFONT names no SoundFont");
  std::vector<double> ratios(key_count);
  std::int64_t frames = 0;
  while (state.KeepRunning()) {
    for (int program = 0; program < key_count; ++program) {
      const Zone zone = (*sounds)->zone({false, program}, middle_c);
      ratios[program] = signal_to_noise(zone.sample->pcm, through(zone.sample->pcm));
      frames += std::ssize(zone.sample->pcm);
    }
  }
  std::ranges::sort(ratios);
  state.counters = {{"worst_db", ratios.front()}, {"median_db", ratios[key_count / 2]}, {"best_db", ratios.back()}};
  state.SetItemsProcessed(frames);
}
BENCHMARK_CAPTURE(compile_samples, vadpcm, through_vadpcm)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(compile_samples, spu_adpcm, through_spu_adpcm)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace reprise
