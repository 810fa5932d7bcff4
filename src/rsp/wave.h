// A decoded sample, laid out so that an update's worth can be read from anywhere with no bounds or loop checks.
#pragma once

#include <memory>

#include "base/sound.h"
#include "rsp/vadpcm.h"

namespace reprise::rsp {

class Wave {
 public:
  /// How far before and after a position may be read.
  static constexpr int history = 4;
  static constexpr int reach = 4 * (max_block_frames + vector_slack);

  Wave(std::span<const std::int16_t> pcm, std::optional<std::size_t> loop_start);
  Wave(const SampleFormat& format, ByteView data);
  /// One that the driver holds ready, and need not decode. It loops whole.
  static Wave synthetic(std::span<const std::int16_t> pcm);

  std::size_t size() const { return pcm_.size(); }
  bool is_synthetic() const { return is_synthetic_; }
  const std::int16_t* at(int position) const { return &pcm_[history + position]; }
  /// The same point of the sound, moved back by whole loops if it has gone too far.
  int wrap(int position) const;
  bool is_over(int position) const { return loop_length_ == 0 && position >= end_; }
  /// Where a note begins if it is asked to at `start`.
  int first_position(int start) const;

  /// The whole sample with no loop, if a key-off may leave the loop.
  const Wave* unlooped() const { return unlooped_.get(); }
  int position_in_unlooped(int position) const;

 private:
  explicit Wave(const Decoded& decoded) : Wave(decoded.pcm, decoded.loop_start) {}

  std::vector<std::int16_t> pcm_;
  int end_;
  int loop_length_;
  int first_pass_end_;
  bool is_synthetic_ = false;
  std::unique_ptr<const Wave> unlooped_;
};

}  // namespace reprise::rsp
