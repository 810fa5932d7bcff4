#include "reprise/compile.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "commands.h"

namespace reprise::cli {
namespace {

constexpr std::size_t largest_input = std::size_t{128} << 20;

struct CompileCommand {
  CompileOptions options;
  std::string output;
  std::string format;  // for a folder
  std::string map;
  std::optional<int> max_size;
  bool verbose = false;
};

Result<Bytes> read_whole(const Outputs& files, const std::string& path) {
  Result<Bytes> bytes = files.read(path, largest_input + 1);
  if (bytes && bytes->size() > largest_input) return fail("{}: is too large, at over {} bytes", path, largest_input);
  return bytes;
}

std::string place_of(const CompileReport& report) {
  const std::string time = report.bar == 0 ? "" : fmt::format("bar {} beat {}", report.bar, report.beat);
  return time + (time.empty() || report.part.empty() ? "" : ", ") + report.part;
}

/// One line for each cause, with its first few places; or with `verbose`, all of them.
void print_reports(Console& console, const std::string& label, const std::vector<CompileReport>& reports,
                   bool verbose) {
  constexpr std::size_t few = 3;
  std::vector<std::pair<const CompileReport*, std::vector<std::string>>> causes;
  for (const CompileReport& report : reports) {
    auto cause = std::ranges::find(causes, report.message, [](const auto& each) { return each.first->message; });
    if (cause == causes.end()) cause = causes.insert(cause, {&report, {}});
    if (const std::string place = place_of(report); !place.empty()) cause->second.push_back(place);
  }
  for (auto& [report, places] : causes) {
    if (!verbose && places.size() > few + 1) {
      places[few] = fmt::format("{} more, which --verbose lists", places.size() - few);
      places.resize(few + 1);
    }
    const std::string text = report->message + (places.empty() ? "" : fmt::format(" ({})", fmt::join(places, "; ")));
    if (report->kind == CompileReport::Kind::warning) {
      console.warn(label, text);
    } else {
      console.note(
          fmt::format("{}: {}: {}", report->kind == CompileReport::Kind::loss ? "lost" : "repaired", label, text));
    }
  }
}

/// It is a comment, so that all that is printed can be saved as a map file.
std::string summary_of(const std::string& path, const Compiled& compiled) {
  std::string text = fmt::format("# {}: {} bytes of {}, {} of {} notes", safe_text(path), compiled.sequence.size(),
                                 compiled.budget, compiled.notes_played, compiled.notes);
  if (compiled.peak_voices > 0) text += fmt::format(", at most {} of {} voices", compiled.peak_voices, compiled.voices);
  if (compiled.font) text += fmt::format(", font 0x{:02X}", *compiled.font);
  if (compiled.has_own_bank) text += ", its own bank";
  text += fmt::format("\n# as {} ({})", compiled.target->title, compiled.target->name);
  if (compiled.peak_layers > 0)
    text += fmt::format(", at most {} of {} layers", compiled.peak_layers, compiled.target->layers.budget);
  if (compiled.loudness)
    text += fmt::format(", {}{:.1f} LUFS", compiled.loudness_is_estimate ? "about " : "", *compiled.loudness);
  return text + "\n";
}

Result<Compiled> compile_job(const Batch& batch, const Job& job, CompileOptions options, const OpenOptions& open) {
  // --font is the target's, unless the input is a Nintendo 64 song, which needs it itself.
  const auto aim_at_font = [&] { options.font = options.font ? options.font : open.font; };
  if (!job.is_song) {
    aim_at_font();
    return read_whole(batch.outputs(), job.path).and_then([&](const Bytes& bytes) {
      return compile(batch.session(), job.path, bytes, options);
    });
  }
  return batch.load(job).and_then([&](const Song& song) {
    batch.report(job, song);
    if (is_akao(song.info().dialect)) aim_at_font();
    return compile(song, options);
  });
}

Result<std::string> run_job(const Batch& batch, const Job& job, const CompileCommand& command,
                            const OpenOptions& open) {
  CompileOptions options = command.options;
  options.file_name = batch.output_path(command.output, job, "." + command.format);
  const Result<Compiled> compiled = compile_job(batch, job, options, open);
  if (!compiled) return tl::unexpected(compiled.error());
  // All are begun before any is committed, so that a refusal leaves no song without its bank.
  const std::string folder = options.file_name.substr(0, options.file_name.rfind('/') + 1);
  std::vector<PendingFile> pending;
  for (const NamedBytes& file : compiled->files) {
    Result<PendingFile> created = batch.outputs().create(folder + file.name);
    if (!created) return tl::unexpected(created.error());
    if (Result<> written = created->write(file.bytes).and_then([&] { return created->close(); }); !written)
      return tl::unexpected(written.error());
    pending.push_back(*std::move(created));
  }
  for (PendingFile& file : pending) {
    if (Result<> committed = file.commit(); !committed) return tl::unexpected(committed.error());
  }
  print_reports(batch.console(), job.label, compiled->reports, command.verbose);
  return summary_of(folder + compiled->files[0].name, *compiled) + compiled->instrument_map;
}

/// Empty if the options go together.
std::string misuse_of(const CompileCommand& command, const Batch& batch) {
  const std::string extension =
      batch.writes_folder(command.output) ? "." + command.format : extension_of(command.output);
  const std::string& dialect = command.options.dialect;
  if (command.output == "-") return "standard output is for the report; give -o a file";
  if (batch.writes_folder(command.output) && !command.output.ends_with('/') && !extension_of(command.output).empty() &&
      !batch.outputs().list(command.output))
    return needs_folder(command.output);
  if ((extension == ".ootrs" || extension == ".meta") && dialect != "oot")
    return fmt::format("{} needs --to oot", extension);
  if (extension == ".mmrs" && dialect != "mm") return ".mmrs needs --to mm";
  return "";
}

void run_compile(CompileCommand command, InputOptions inputs, Console& console) {
  CompileOptions& options = command.options;
  options.soundfont = inputs.open.soundfont;
  options.max_size = command.max_size;
  options.direct = lower_case(command.map) == "direct";
  if (command.format.empty()) command.format = std::string(usual_extension(options.dialect).substr(1));
  if (!options.soundfont.empty() && (!command.map.empty() || options.seq64 || options.fl_studio || options.font))
    return console.misuse("--soundfont builds a bank for the song, so it does not go with --map, --to-font or --seq64");
  inputs.takes_file = is_midi;
  const Result<Batch> batch = Batch::open(inputs, console);
  if (!batch) return console.error(batch.error().message);
  if (const std::string misuse = misuse_of(command, *batch); !misuse.empty()) return console.misuse(misuse);
  if (!command.map.empty() && !options.direct) {
    const Result<Bytes> map = read_whole(batch->outputs(), command.map);
    if (!map) return console.error(map.error().message + "; --map takes a map file, or \"direct\"");
    options.instrument_map = {command.map, *map};
  }
  batch->run_jobs([&](const Job& job, const auto& /*progress*/) { return run_job(*batch, job, command, inputs.open); });
}

}  // namespace

void declare_compile(Command command) {
  const auto call = std::make_shared<CompileCommand>();
  CompileOptions& options = call->options;
  command
      .choice("--to DIALECT", options.dialect, dialect_names(), "The game to compile for: oot, mm, sm64, ff7, ff9, ...")
      .required()
      .output(call->output, "A file, whose extension picks the container (.ootrs, .mmrs, .meta, else raw), or a folder")
      .choice("--format NAME", call->format, {"seq", "zseq", "m64", "snd", "akao", "ootrs", "mmrs", "meta"},
              "For a folder: the extension, such as ootrs")
      .text("--map FILE|direct", call->map, "A map file that overrides the instruments; or direct: programs are slots")
      .number("--to-font N", options.font, 0, UINT8_MAX, "The font to compile for, where --font is an N64 input's own")
      .number("--max-size N", call->max_size, 1, INT32_MAX, "Give up detail step by step to fit so many bytes")
      .flag("--exact", options.exact, "Merge no velocities, lengths or controller values")
      .number("--loop-bar N", options.loop_bar, 0, INT32_MAX, "Loop back to this bar, whatever the file marks")
      .flag("--no-loop", options.no_loop, "Play once")
      .excludes("--loop-bar")
      .real("--bend-range N", options.bend_range, 0, 128, "Semitones of a full bend, whatever the file declares")
      .flag("--seq64", options.seq64, "Read a MIDI file that was prepared for seq64")
      .flag("--fl-studio", options.fl_studio, "The same, in seq64's FL Studio mode")
      .text("--title TEXT", options.title, "For a package (default: the input's name)")
      .flag("--fanfare", options.fanfare, "Mark a package as a fanfare, and play once")
      .texts("--category NAME", options.categories, "An .ootrs's music group or an .mmrs's category; repeatable")
      .real("--loudness LUFS", options.loudness, -60, 0, "The loudness to meet (default: that of the game's own songs)")
      .flag("--keep-volume", options.keep_volume, "Leave the levels as the input has them")
      .excludes("--loudness")
      .text("--target NAME", options.target, "Whose limits to keep to: oot, ootr, mmr, ... (default: by the container)")
      .number("--id N", options.id, 1, UINT16_MAX, "An AKAO song's id (default: one that no retail song has)")
      .flag("-v,--verbose", call->verbose, "List every place of each repair and loss")
      .on_inputs("INPUT", "MIDI files, songs or folders; --soundfont builds each song its own bank", true,
                 [call](const InputOptions& inputs, Console& console) { run_compile(*call, inputs, console); });
}

}  // namespace reprise::cli
