#include <fmt/format.h>

#include "commands.h"
#include "reprise/text.hpp"

namespace reprise::cli {
namespace {

struct DisasmOptions {
  std::string output;
  DisassemblyOptions text;
};

Result<std::string> write_text(const Batch& batch, const Job& job, const Song& song, const DisasmOptions& options) {
  batch.report_dialect(job, song);
  return disassemble(song, options.text).and_then([&](const Disassembly& result) -> Result<std::string> {
    for (const std::string& warning : result.warnings) batch.console().warn(job.label, warning);
    if (options.output == "-") return result.text;
    const ByteView bytes(reinterpret_cast<const std::uint8_t*>(result.text.data()), result.text.size());
    return batch.outputs().save(batch.output_path(options.output, job, ".txt"), bytes).map([] {
      return std::string();
    });
  });
}

void run_disasm(const Batch& batch, const DisasmOptions& options) {
  if (batch.jobs().size() > 1 && (options.output == "-" || extension_of(options.output) == ".txt"))
    return batch.console().misuse(needs_folder(options.output == "-" ? "texts" : options.output));
  batch.run([&](const Job& job, const Song& song, const auto& /*progress*/) {
    return write_text(batch, job, song, options);
  });
}

}  // namespace

void declare_disasm(Command command) {
  const auto options = std::make_shared<DisasmOptions>();
  command.output(options->output, "A file, a folder, or - for standard output")
      .flag("--listing", options->text.listing, "Show each statement's offset and bytes")
      .on_songs([options](const Batch& batch) { run_disasm(batch, *options); });
}

}  // namespace reprise::cli
