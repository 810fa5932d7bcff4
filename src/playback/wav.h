// WAV files. They are written here, not by a library, so that a pipe, a file and the browser get the same bytes.
#pragma once

#include "base/result.h"
#include "music/instrument.h"
#include "reprise/types.hpp"

namespace reprise {

struct WavFormat {
  int channels = 2;
  int sample_rate = 0;
  std::int64_t frames = 0;
  Tags tags;
  std::optional<LoopPoints> loop;
  std::optional<double> root;  // the MIDI key of a sample
};

/// Everything up to the first sample.
Result<Bytes> write_wav_header(const WavFormat& format);

/// A zone's sample with its loop and root key.
Result<Bytes> write_wav(const Zone& zone);

}  // namespace reprise
