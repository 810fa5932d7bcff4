#include "reprise/patch.hpp"

#include "commands.h"

namespace reprise::cli {
namespace {

struct PatchCall {
  std::vector<std::string> songs;
  std::vector<std::string> files;
  std::string output;
  bool force = false;
};

/// What is wrong with the call, or "".
std::string mistake_in(const PatchCall& call, const InputOptions& inputs) {
  const std::string extension = extension_of(call.output);
  if (inputs.paths.size() != 1) return "patch takes one IMAGE; give each new song its own --song and --with";
  if (call.songs.size() != call.files.size() && (!call.songs.empty() || call.files.size() != 1))
    return "each --with needs a --song of its own, as in --song 24 --with a.ootrs --song 25 --with b.mid";
  if (call.output == "-" || extension == ".zip" || extension == ".ips" || extension == ".xdelta")
    return "-o must be a ROM, a .psf, or a .bps patch";
  return "";
}

Result<> run_patch(const PatchCall& call, const InputOptions& inputs, Console& console) {
  Host host = native_host();
  const auto outputs = std::make_shared<Outputs>(host.files);
  host.files = outputs;
  PatchOptions options{.force = call.force, .bps = extension_of(call.output) == ".bps"};
  for (std::size_t i = 0; i < call.files.size(); ++i)
    options.songs.push_back({call.songs.empty() ? "" : call.songs[i], call.files[i]});
  return Session::create(inputs.open, std::move(host))
      .and_then([&](const Session& session) { return patch(session, inputs.paths[0], options); })
      .and_then([&](const Patched& patched) {
        return outputs->save(call.output, patched.bytes).map([&] {
          for (const std::string& note : patched.notes) console.print(note + "\n");
          for (const std::string& warning : patched.warnings) console.warn(call.output, warning);
        });
      });
}

}  // namespace

void declare_patch(Command command) {
  const auto call = std::make_shared<PatchCall>();
  command.texts("--song N|TITLE", call->songs, "The song to replace; repeatable")
      .texts("--with FILE", call->files, "The new one: a sequence, text, package or MIDI file; one for each --song")
      .required()
      .output(call->output, "The new ROM or PSF, or a .bps patch to share")
      .flag("--force", call->force, "Write a song or a font that the game has no memory for")
      .on_inputs("IMAGE", "A ROM or a PSF; it is never changed", false,
                 [call](const InputOptions& inputs, Console& console) {
                   if (const std::string mistake = mistake_in(*call, inputs); !mistake.empty())
                     return console.misuse(mistake);
                   if (const Result<> done = run_patch(*call, inputs, console); !done)
                     console.error(done.error().message);
                 });
}

}  // namespace reprise::cli
