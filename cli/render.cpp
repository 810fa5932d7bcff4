#include "audio_file.h"
#include "commands.h"
#include "listening.h"
#include "loudness.h"
#include "platform.h"

namespace reprise::cli {
namespace {

struct RenderOptions {
  ListeningOptions listening;
  std::string output;
  std::string format;  // for a folder
  int rate = 0;
  bool loop_tags = false;
  std::optional<double> normalize;  // LUFS
  std::optional<double> target;     // the same, as `level` spells it
};

using Sinks = std::vector<std::unique_ptr<AudioSink>>;

Result<> stream(Player& player, const Sinks& sinks, const std::function<void(double)>& progress) {
  constexpr std::size_t buffer_samples = 1 << 15;
  std::vector<std::int16_t> storage(buffer_samples * sinks.size());
  std::vector<std::span<std::int16_t>> buffers;
  buffers.reserve(sinks.size());
  for (std::size_t i = 0; i < sinks.size(); ++i)
    buffers.push_back(std::span(storage).subspan(i * buffer_samples, buffer_samples));
  while (const std::size_t frames = player.render_stems(buffers)) {
    if (interrupted()) return tl::unexpected(Error{});
    for (std::size_t i = 0; i < sinks.size(); ++i) {
      if (Result<> written = sinks[i]->write(buffers[i].first(2 * frames)); !written) return written;
    }
    progress(static_cast<double>(player.position()) / static_cast<double>(player.length().value_or(1)));
  }
  for (const auto& sink : sinks) {
    if (Result<> finished = sink->finish(); !finished) return finished;
  }
  return {};
}

class Renderer {
 public:
  Renderer(const Batch& batch, const RenderOptions& options, std::string extension)
      : batch_(&batch), options_(&options), extension_(std::move(extension)) {}

  Result<std::string> operator()(const Job& job, const Song& song, const std::function<void(double)>& progress) const {
    batch_->report(job, song);
    PlayOptions play = options_->listening.resolved();
    if (options_->loop_tags) play.ending = PlayOptions::Ending::seamless;
    if ((play.tracks & song.info().tracks) == 0) {
      batch_->console().warn(job.label,
                             song.info().tracks == 0
                                 ? "it plays no notes"
                                 : "none of the tracks left plays a note; `reprise info` lists those that do");
    }
    return normalized(job, song, play)
        .and_then([&](const PlayOptions& settled) { return song.play(settled); })
        .and_then([&](Player player) {
          if (options_->loop_tags && !player.loop())
            batch_->console().warn(job.label, "it has no loop to tag: it ends, or --seconds cuts it");
          return open_sinks(job, song, player).and_then([&](const Sinks& sinks) {
            return stream(player, sinks, progress);
          });
        })
        .map([] { return std::string(); });
  }

 private:
  /// Stems get the gain of their mix, so that they still add up to it.
  Result<PlayOptions> normalized(const Job& job, const Song& song, PlayOptions play) const {
    constexpr double highest_peak = 0.99;
    const std::optional<double> target = options_->target ? options_->target : options_->normalize;
    if (!target) return play;
    PlayOptions mix = play;
    mix.stems = false;
    return measure(song, mix).map([&](const Loudness& loudness) {
      if (!loudness.lufs) {
        batch_->console().warn(job.label, "it is silent, so it cannot be normalized");
        return play;
      }
      const double wanted = gain_of(*target - *loudness.lufs);
      play.gain = std::min(wanted, std::max(1.0, highest_peak / loudness.peak));
      if (play.gain < wanted) {
        batch_->console().warn(job.label,
                               fmt::format("it reaches only {:.1f} LUFS without clipping; choose a lower target",
                                           *loudness.lufs + decibels(play.gain)));
      }
      return play;
    });
  }

  Result<Sinks> open_sinks(const Job& job, const Song& song, const Player& player) const {
    const std::string path = options_->output == "-" ? "-" : batch_->output_path(options_->output, job, extension_);
    const AudioSpec spec{extension_, player.sample_rate(), player.length().value_or(0), song.info().tags,
                         player.loop()};
    std::vector<std::pair<std::string, AudioSpec>> files;
    if (!options_->listening.play.stems) files.emplace_back(path, spec);
    for (const int track : player.stems()) {
      files.emplace_back(stem_path(path, track), spec);
      files.back().second.tags.title += fmt::format(" (track {})", track);
    }
    Sinks sinks;
    for (const auto& [file, file_spec] : files) {
      auto sink = open_audio(file, file_spec, choose_rate(extension_, spec.rate, options_->rate).value_or(spec.rate),
                             batch_->outputs(), batch_->console());
      if (!sink) return tl::unexpected(sink.error());
      sinks.push_back(*std::move(sink));
    }
    return sinks;
  }

  const Batch* batch_;
  const RenderOptions* options_;
  std::string extension_;
};

void run_render(const Batch& batch, const RenderOptions& options) {
  std::string extension = "." + (options.format.empty() ? "wav" : options.format);
  if (options.output == "-") {
    if (batch.jobs().size() > 1 || options.listening.play.stems || extension != ".wav") {
      return batch.console().misuse(
          "standard output takes one song as one WAV; give -o a folder, or pick a song with --song");
    }
    if (is_terminal(stdout)) return batch.console().misuse(needs_pipe);
  } else if (!batch.writes_folder(options.output)) {
    extension = extension_of(options.output);
  } else if (is_audio_extension(extension_of(options.output))) {
    return batch.console().misuse(needs_folder(options.output, " --format " + extension_of(options.output).substr(1)));
  }
  if (!is_audio_extension(extension))
    return batch.console().misuse(
        fmt::format("{} is no audio format; choose .wav, .flac, .ogg, .opus or .mp3", extension));
  if (const Result<int> rate = choose_rate(extension, 0, options.rate); !rate)
    return batch.console().misuse(rate.error().message);
  batch.run(Renderer(batch, options, extension));
}

}  // namespace

void declare_render(Command command) {
  const auto options = std::make_shared<RenderOptions>();
  command.output(options->output, "A file, whose extension picks the format; a folder; or - for WAV on standard output")
      .choice("--format NAME", options->format, {"wav", "flac", "ogg", "opus", "mp3"},
              "For a folder: wav (default), flac, ogg, opus or mp3");
  options->listening.add_to(command)
      .flag("--stems", options->listening.play.stems, "One file for each track")
      .flag("--loop-tags", options->loop_tags, "The intro and one seamless pass, with loop points")
      .excludes("--loops")
      .excludes("--fade")
      .real("--normalize [LUFS]", options->normalize, quietest_target, loudest_target,
            fmt::format("Bring each song to one loudness (default {})", usual_target))
      .or_else(usual_target)
      .real("--target LUFS", options->target, quietest_target, loudest_target, "The same as --normalize LUFS")
      .number("--rate HZ", options->rate, 8'000, 192'000, "Sample rate (default: the console's)")
      .flag("--scalar", options->listening.play.scalar, "Use the slow reference mixer; the samples are the same")
      .on_songs([options](const Batch& batch) { run_render(batch, *options); });
}

}  // namespace reprise::cli
