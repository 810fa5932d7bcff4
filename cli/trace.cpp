#include "commands.h"
#include "platform.h"

namespace reprise::cli {
namespace {

struct TraceOptions {
  std::string log;
  std::optional<Tick> ticks;
};

void run_trace(const Batch& batch, const TraceOptions& options) {
  const Result<> traced = batch.load_only_song().and_then([&](const Song& song) {
    batch.report(batch.jobs()[0], song);
    const Tick whole = song.info().end.tick + (song.info().loop_start ? 0 : 1);
    return song.trace(options.log, options.ticks.value_or(whole),
                      [&](std::string_view rows) { return batch.console().print(rows) && !interrupted(); });
  });
  if (!traced) batch.console().error(traced.error().message);
}

}  // namespace

void declare_trace(Command command) {
  const auto options = std::make_shared<TraceOptions>();
  command
      .choice("--log KIND", options->log, {"ops", "keys", "regs", "notes", "events", "voices"},
              "AKAO: ops, keys or regs. Audioseq: notes, events or voices")
      .required()
      .number("--ticks N", options->ticks, 0, INT32_MAX, "Ticks 0 to N-1, through loops (default: one pass)")
      .on_songs([options](const Batch& batch) { run_trace(batch, *options); });
}

}  // namespace reprise::cli
