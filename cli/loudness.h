// Integrated loudness by EBU R 128.
#pragma once

#include "reprise/reprise.hpp"

namespace reprise::cli {

/// What `level` and `--normalize` accept, and what the latter aims at if not told.
constexpr double quietest_target = -70;
constexpr double loudest_target = 0;
constexpr double usual_target = -16;

struct Loudness {
  std::optional<double> lufs;  // nothing for silence
  double peak = 0;             // of the samples; 1 is full scale
};

class LoudnessMeter {
 public:
  explicit LoudnessMeter(int sample_rate);
  LoudnessMeter(const LoudnessMeter&) = delete;
  LoudnessMeter& operator=(const LoudnessMeter&) = delete;
  ~LoudnessMeter();

  /// 16-bit stereo.
  void add(std::span<const std::int16_t> samples);
  Loudness finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Renders a song that ends, for its loudness alone.
Result<Loudness> measure(const Song& song, const PlayOptions& options);

double decibels(double gain);
double gain_of(double decibels);

}  // namespace reprise::cli
