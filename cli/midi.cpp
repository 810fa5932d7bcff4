#include "commands.h"
#include "listening.h"
#include "platform.h"
#include "reprise/export.hpp"

namespace reprise::cli {
namespace {

struct MidiCommand {
  MidiOptions midi;
  TrackChoice tracks;
  std::string output;
  bool general_midi = false;
  bool own_programs = false;
  bool no_soundfont = false;
  bool stems = false;

  MidiOptions resolved() const {
    MidiOptions options = midi;
    if (general_midi || own_programs) options.general_midi = general_midi;
    options.soundfont = !no_soundfont && output != "-";
    options.tracks = tracks.mask();
    return options;
  }
};

bool is_midi_name(const std::string& path) { return extension_of(path) == ".mid" || extension_of(path) == ".midi"; }

/// Each track alone has all the channels to itself, and plays from the whole song's SoundFont.
Result<> save_stems(const Batch& batch, const Song& song, MidiOptions options, const std::string& path) {
  const TrackMask tracks = options.tracks & song.info().tracks;
  options.soundfont = false;
  for (int track = 0; track < max_tracks; ++track) {
    options.tracks = tracks & TrackMask{1} << track;
    if (options.tracks == 0) continue;
    const Result<> saved = export_midi(song, options).and_then([&](const MidiExport& stem) {
      return batch.outputs().save(stem_path(path, track), stem.midi);
    });
    if (!saved) return saved;
  }
  return {};
}

Result<std::string> save_midi(const Batch& batch, const MidiCommand& command, const Job& job, const Song& song) {
  batch.report(job, song);
  const Result<MidiExport> made = export_midi(song, command.resolved());
  if (!made) return tl::unexpected(made.error());
  for (const std::string& warning : made->warnings) batch.console().warn(job.label, warning);
  if (command.output == "-") return std::string(made->midi.begin(), made->midi.end());
  const std::string path = batch.output_path(command.output, job, ".mid");
  Result<> saved = batch.outputs().save(path, made->midi);
  if (saved && !made->soundfont.empty())
    saved = batch.outputs().save(without_extension(path) + ".sf2", made->soundfont);
  if (saved && command.stems) saved = save_stems(batch, song, command.resolved(), path);
  return saved.map([] { return std::string(); });
}

void run_midi(const Batch& batch, const MidiCommand& command) {
  const std::string& output = command.output;
  if (output == "-") {
    if (batch.jobs().size() > 1 || command.stems)
      return batch.console().misuse(
          "standard output takes one MIDI file; give -o a folder, or pick a song with --song");
    if (is_terminal(stdout)) return batch.console().misuse(needs_pipe);
  } else if (batch.writes_folder(output) && is_midi_name(output)) {
    return batch.console().misuse(needs_folder(output));
  } else if (!batch.writes_folder(output) && !is_midi_name(output)) {
    return batch.console().misuse(
        fmt::format("{} is no name for a MIDI file; try -o {}.mid, and the SoundFont goes beside it", output,
                    without_extension(output)));
  }
  batch.run(
      [&](const Job& job, const Song& song, const auto& /*progress*/) { return save_midi(batch, command, job, song); });
}

}  // namespace

void declare_midi(Command command) {
  const auto call = std::make_shared<MidiCommand>();
  command.output(call->output, "A .mid file, a folder, or - for standard output")
      .number("-l,--loops N", call->midi.loops, 1, 1000, "Passes through the loop (default 1)")
      .flag("--notation", call->midi.notation, "For score editors: slurs as notes, dynamics as velocity, no LFOs")
      .flag("--gm", call->general_midi, "General MIDI programs and drum keys (default if no samples are known)")
      .flag("--no-gm", call->own_programs, "The game's own instrument numbers, even with no samples")
      .excludes("--gm")
      .flag("--drum-keys", call->midi.drum_keys, "In General MIDI, move pitched percussion instruments to the kit")
      .flag("--no-sf2", call->no_soundfont, "Write no SoundFont")
      .flag("--stems", call->stems, "Also one MIDI file for each track");
  call->tracks.add_to(command).on_songs([call](const Batch& batch) { run_midi(batch, *call); });
}

}  // namespace reprise::cli
