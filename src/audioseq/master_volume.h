// The sequence's volume, and its fades.
#pragma once

#include <cstdint>

namespace reprise::audioseq {

class MasterVolume {
 public:
  enum class Mode : std::uint8_t { ramp, from_silence, fade_out };

  float level() const { return level_ * scale_; }
  bool is_fading() const { return updates_left_ > 0; }
  bool is_fading_out() const { return mode_ == Mode::fade_out; }

  void set(float level);
  void add(float change) { level_ += change; }
  void set_scale(float scale) { scale_ = scale; }
  void set_mode(int mode, int updates);
  /// False when a fade-out has run its course.
  bool step();

 private:
  void ramp_to(float level, int updates);

  float level_ = 1;
  float scale_ = 1;
  float step_ = 0;
  Mode mode_ = Mode::from_silence;
  int ramp_updates_ = 0;
  int updates_left_ = 0;
};

}  // namespace reprise::audioseq
