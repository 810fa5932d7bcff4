// A whole soundtrack to MIDI: the songs in akao/ff7 of the folder that REPRISE_CORPUS names, from opening each file to
// its bytes. Argument 1 also makes the SoundFonts.
#include <benchmark/benchmark.h>

#include <cstdlib>

#include "reprise/export.hpp"

namespace reprise {
namespace {

void midi_soundtrack(benchmark::State& state) {
  const char* corpus = std::getenv("REPRISE_CORPUS");
  const std::string folder = std::string(corpus != nullptr ? corpus : "") + "/akao/ff7";
  for ([[maybe_unused]] auto each : state) {
    const Result<Session> session = Session::create({.banks = {folder + "/bank/INSTR.ALL"}});
    if (!session) return state.SkipWithError("set REPRISE_CORPUS to a folder that has akao/ff7/bank/INSTR.ALL");
    double songs = 0;
    for (const std::string& path : session->inputs_at(folder)) {
      if (!path.ends_with(".snd")) continue;
      const Result<MidiExport> made =
          session->open(path)
              .and_then([](const Album& album) { return album.song(0); })
              .and_then([&](const Song& song) { return export_midi(song, {.soundfont = state.range() != 0}); });
      if (!made) return state.SkipWithError(made.error().message.c_str());
      ++songs;
    }
    state.counters["songs"] = songs;
  }
}

BENCHMARK(midi_soundtrack)->ArgName("soundfont")->DenseRange(0, 1)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace reprise
