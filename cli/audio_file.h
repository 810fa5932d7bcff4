// Streams stereo audio into a file of any format, at any rate.
#pragma once

#include "console.h"
#include "outputs.h"
#include "reprise/types.hpp"

namespace reprise::cli {

struct AudioSpec {
  std::string extension;  // picks the format
  int rate = 0;
  std::int64_t frames = 0;
  Tags tags;
  std::optional<LoopPoints> loop;
};

class AudioSink {
 public:
  virtual ~AudioSink() = default;
  virtual Result<> write(std::span<const std::int16_t> samples) = 0;
  virtual Result<> finish() = 0;
};

bool is_audio_extension(const std::string& extension);

/// The rate that the format will be written at: `wanted` if it is not 0, else the nearest it allows to `native`.
Result<int> choose_rate(const std::string& extension, int native, int wanted);

/// `spec` describes the audio that will be given; it is converted to `rate`. The path "-" is standard output.
Result<std::unique_ptr<AudioSink>> open_audio(const std::string& path, const AudioSpec& spec, int rate,
                                              const Outputs& outputs, Console& console);

/// Converts what it is given, and passes exactly `to.frames` frames on.
Result<std::unique_ptr<AudioSink>> make_resampler(int from_rate, const AudioSpec& to, std::unique_ptr<AudioSink> next);

/// FLAC, Ogg Vorbis, Opus or MP3.
Result<std::unique_ptr<AudioSink>> make_encoder(PendingFile file, const AudioSpec& spec);

}  // namespace reprise::cli
