#include "audioseq/master_volume.h"

#include <algorithm>

namespace reprise::audioseq {

void MasterVolume::set(float level) {
  if (mode_ == Mode::fade_out) return;
  if (mode_ == Mode::from_silence) level_ = 0;
  mode_ = Mode::ramp;
  ramp_to(level, ramp_updates_);
  if (ramp_updates_ == 0) level_ = level;
}

void MasterVolume::set_mode(int mode, int updates) {
  if (mode == static_cast<int>(Mode::fade_out)) {
    mode_ = Mode::fade_out;
    ramp_to(0, updates);
  } else if (mode < static_cast<int>(Mode::fade_out) && mode_ != Mode::fade_out) {
    mode_ = static_cast<Mode>(mode);
    ramp_updates_ = updates;
  }
}

void MasterVolume::ramp_to(float level, int updates) {
  updates_left_ = updates;
  if (updates > 0) step_ = (level - level_) / static_cast<float>(updates);
}

bool MasterVolume::step() {
  if (updates_left_ == 0) return true;
  level_ = std::clamp(level_ + step_, 0.0F, 1.0F);
  return --updates_left_ > 0 || mode_ != Mode::fade_out;
}

}  // namespace reprise::audioseq
