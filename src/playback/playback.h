// Looping, fading, muting, seeking and stems, for any family.
#pragma once

#include "music/sequence.h"
#include "playback/schedule.h"

namespace reprise {

class Playback {
 public:
  Playback(const Sequence& sequence, const Schedule& schedule, const PlayOptions& options);

  /// One buffer of interleaved samples for each output. Returns the frames written.
  std::size_t render(std::span<const std::span<std::int16_t>> outputs);
  void seek(std::int64_t frame);
  void set_tracks(TrackMask tracks);
  void set_game_state(const GameState& state);

  int sample_rate() const { return sample_rate_; }
  const Schedule& schedule() const { return schedule_; }
  const std::vector<int>& stems() const { return stems_; }
  std::int64_t position() const { return position_; }
  Activity activity() const { return performer_->activity(); }

 private:
  struct Checkpoint {
    std::int64_t frame;
    std::unique_ptr<Performer> performer;
  };

  /// The last frames of a seamless loop are blended into those just before its start.
  static constexpr int splice_frames = 512;
  using Splice = std::array<Frame, splice_frames>;

  void next_block();
  void splice(std::span<Frame> block, Splice& before_loop) const;
  void apply_gain(std::span<Frame> block) const;
  void skip_to(std::int64_t frame);

  int sample_rate_;
  Schedule schedule_;
  std::int64_t gain_;
  std::vector<int> stems_;
  TrackMask tracks_;
  std::optional<GameState> game_state_;
  std::unique_ptr<Performer> performer_;
  std::vector<Checkpoint> checkpoints_;
  std::vector<Block> blocks_;
  std::vector<Splice> splices_;
  std::int64_t block_start_ = 0;
  std::int64_t block_end_ = 0;
  std::int64_t position_ = 0;
};

}  // namespace reprise
