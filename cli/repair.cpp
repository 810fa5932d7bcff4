#include <fmt/format.h>

#include <algorithm>

#include "commands.h"
#include "reprise/packages.hpp"
#include "verdicts.h"

namespace reprise::cli {
namespace {

struct RepairCommand {
  RepairOptions options;
  bool fanfare = false;
  bool music = false;
  std::string output;
};

bool has_flaw(const RandomizerVerdict& verdict) {
  return std::ranges::any_of(verdict.reasons, &RandomizerVerdict::Reason::is_flaw);
}

/// Works on one package after another, since each must know the titles and the names of those before it.
class PackRepair {
 public:
  PackRepair(const Batch& batch, const RepairCommand& command, const InputOptions& inputs)
      : batch_(&batch), command_(&command), inputs_(&inputs), options_(command.options) {
    if (command.fanfare || command.music) options_.fanfare = command.fanfare;
  }

  void run() {
    batch_->run([&](const Job& job, const Song& song, const auto& /*progress*/) { return repair_song(job, song); });
    Console& console = batch_->console();
    if (written_ > 1)
      console.note(fmt::format("{} packages written: {} changed, {} still flawed", written_, changed_, flawed_));
    if (written_ == 0 && !console.failed())
      console.error("no input is a package: an .ootrs, an .mmrs or their loose forms");
  }

 private:
  Result<std::string> repair_song(const Job& job, const Song& song) {
    const Result<RepairedPackage> repaired = repair(song, options_);
    const bool is_in_folder = std::ranges::count(inputs_->paths, job.path) == 0;
    if (!repaired && repaired.error().no_songs && is_in_folder) {
      batch_->console().warn(job.label, "it is no package, so it is passed over");
      return "";
    }
    if (!repaired) return tl::unexpected(repaired.error());
    Result<std::string> path = path_for(job, repaired->file.name);
    if (!path) return path;
    return batch_->outputs().save(*path, repaired->file.bytes).map([&] { return report(job, *path, *repaired); });
  }

  Result<std::string> path_for(const Job& job, const std::string& name) {
    const std::string& output = command_->output;
    const std::string extension = extension_of(name);
    if (!batch_->writes_folder(output)) {
      if (extension_of(output) != extension)
        return fail("{}: makes an {}, so -o must end so too", job.label, extension);
      if (extension == ".mmrs" && !options_.title.empty())
        return fail("{}: the title of an .mmrs is its name; give -o a folder, or leave out --title", job.label);
      return output;
    }
    const std::string subfolder = job.name.substr(0, job.name.rfind('/') + 1);
    const std::string stem = names_[extension].claim(subfolder + without_extension(name));
    return fmt::format("{}{}{}{}", output, output.ends_with('/') ? "" : "/", stem, extension);
  }

  std::string report(const Job& job, const std::string& path, const RepairedPackage& repaired) {
    if (extension_of(path) == ".ootrs") options_.taken_titles.push_back(repaired.title);
    std::vector<RandomizerVerdict> flawed;
    std::ranges::copy_if(repaired.randomizers, std::back_inserter(flawed), has_flaw);
    ++written_;
    changed_ += repaired.changes.empty() ? 0 : 1;
    flawed_ += flawed.empty() ? 0 : 1;
    std::string text = fmt::format("{}: {} {}\n", safe_text(job.label),
                                   repaired.changes.empty() ? "copied unchanged to" : "written to", safe_text(path));
    for (const std::string& change : repaired.changes) text += fmt::format("  {}\n", change);
    return text + verdict_lines(flawed, false);
  }

  const Batch* batch_;
  const RepairCommand* command_;
  const InputOptions* inputs_;
  RepairOptions options_;
  std::map<std::string, UniqueNames> names_;  // by extension
  int written_ = 0;
  int changed_ = 0;
  int flawed_ = 0;
};

void run_repair(const RepairCommand& command, InputOptions inputs, Console& console) {
  if (command.output == "-") return console.misuse("standard output is for the report; give -o a file or a folder");
  inputs.jobs = 1;
  // Nothing is heard, so the system's SoundFont need not be read.
  if (inputs.open.soundfont.empty()) inputs.open.soundfont = "builtin";
  const Result<Batch> batch = Batch::open(inputs, console);
  if (!batch) return console.error(batch.error().message);
  const std::string extension = extension_of(command.output);
  if (batch->writes_folder(command.output) && (extension == ".ootrs" || extension == ".mmrs"))
    return console.misuse(needs_folder(command.output));
  PackRepair(*batch, command, inputs).run();
}

}  // namespace

void declare_repair(Command command) {
  const auto call = std::make_shared<RepairCommand>();
  RepairOptions& options = call->options;
  command.output(call->output, "A folder, or for one package a file")
      .text("--title TEXT", options.title, "A new title; {title} in it is the old one, and {name} the file's name")
      .flag("--fanfare", call->fanfare, "Mark each package as a fanfare")
      .flag("--music", call->music, "Mark each package as music")
      .excludes("--fanfare")
      .texts("--category NAME", options.categories, "Music groups or categories in place of the old; repeatable")
      .texts("--add-category NAME", options.add_categories, "One more beside the old; repeatable")
      .texts("--remove-category NAME", options.remove_categories, "One to take out; repeatable")
      .on_inputs("INPUT", "Packages, their loose forms, or folders; --font is for those that name no font", true,
                 [call](const InputOptions& inputs, Console& console) { run_repair(*call, inputs, console); });
}

}  // namespace reprise::cli
