#include "playback/playback.h"

#include <cstring>

#include "base/bits.h"
#include "base/limits.h"
#include "base/portable_math.h"

namespace reprise {
namespace {

constexpr int gain_bits = 16;
constexpr std::int64_t unity = 1 << gain_bits;
constexpr int checkpoint_seconds = 15;
constexpr std::size_t most_checkpoints = 80;
/// A seek sounds this much before its target, to fill the reverb.
constexpr int lead_in_seconds = 2;

Frame scaled(Frame frame, std::int64_t gain) {
  const auto scale = [&](std::int64_t sample) {
    return saturate(static_cast<std::int32_t>((sample * gain + unity / 2) >> gain_bits));
  };
  return {scale(frame.left), scale(frame.right)};
}

}  // namespace

Playback::Playback(const Sequence& sequence, const Schedule& schedule, const PlayOptions& options)
    : sample_rate_(sequence.sample_rate()),
      schedule_(schedule),
      gain_(math::round(options.gain * unity)),
      tracks_(options.tracks) {
  PerformerSetup setup{{options.tracks}, options.scalar ? KernelSet::scalar : KernelSet::vector};
  if (options.stems) {
    setup.outputs.clear();
    for (const int track : Bits(options.tracks & sequence.survey().tracks)) {
      stems_.push_back(track);
      setup.outputs.push_back(TrackMask{1} << track);
    }
  }
  performer_ = sequence.perform(setup);
  blocks_.resize(setup.outputs.size());
  splices_.resize(schedule.loop ? blocks_.size() : 0);
  checkpoints_.push_back({0, performer_->clone()});
  if (options.seekable) {
    const std::int64_t reach = schedule.length.value_or(2 * sequence.survey().end.frame);
    skip_to(std::min<std::int64_t>(reach, std::int64_t{most_checkpoints} * checkpoint_seconds * sample_rate_));
    seek(0);
  }
}

std::size_t Playback::render(std::span<const std::span<std::int16_t>> outputs) {
  if (outputs.empty() || outputs.size() != blocks_.size()) return 0;
  const auto room = static_cast<std::int64_t>(std::ranges::min(outputs, {}, &std::span<std::int16_t>::size).size() / 2);
  const std::int64_t first = position_;
  const std::int64_t last = std::min(first + room, schedule_.length.value_or(INT64_MAX));
  while (position_ < last) {
    if (position_ == block_end_) next_block();
    const std::int64_t count = std::min(last, block_end_) - position_;
    for (std::size_t i = 0; i < outputs.size(); ++i) {
      std::memcpy(outputs[i].data() + 2 * (position_ - first), blocks_[i].data() + (position_ - block_start_),
                  count * sizeof(Frame));
    }
    position_ += count;
  }
  return static_cast<std::size_t>(position_ - first);
}

void Playback::next_block() {
  const int frames = performer_->perform(blocks_);
  block_start_ = block_end_;
  block_end_ += frames;
  for (std::size_t i = 0; i < blocks_.size(); ++i) {
    const std::span<Frame> block(blocks_[i].data(), frames);
    if (!splices_.empty()) splice(block, splices_[i]);
    apply_gain(block);
  }
}

void Playback::splice(std::span<Frame> block, Splice& before_loop) const {
  const LoopPoints loop = schedule_.loop.value_or(LoopPoints{});
  for (std::int64_t at = block_start_; Frame & frame : block) {
    if (const std::int64_t i = at - loop.start + splice_frames; i >= 0 && i < splice_frames) before_loop[i] = frame;
    if (const std::int64_t i = at - loop.end + splice_frames; i >= 0 && i < splice_frames && at >= loop.start) {
      const Frame incoming = scaled(before_loop[i], unity * (i + 1) / splice_frames);
      const Frame outgoing = scaled(frame, unity - unity * (i + 1) / splice_frames);
      frame = {saturate(incoming.left + outgoing.left), saturate(incoming.right + outgoing.right)};
    }
    ++at;
  }
}

void Playback::apply_gain(std::span<Frame> block) const {
  std::int64_t left = schedule_.length.value_or(INT64_MAX) - block_start_;
  if (gain_ == unity && (schedule_.fade == 0 || left - std::ssize(block) >= schedule_.fade)) return;
  for (Frame& frame : block) {
    left = std::max<std::int64_t>(left - 1, 0);
    frame = scaled(frame, left < schedule_.fade ? gain_ * left / schedule_.fade : gain_);
  }
}

void Playback::skip_to(std::int64_t frame) {
  const std::int64_t spacing = std::int64_t{checkpoint_seconds} * sample_rate_;
  while (block_end_ + max_block_frames <= frame) {
    block_end_ += performer_->perform({});
    if (block_end_ >= checkpoints_.back().frame + spacing && checkpoints_.size() < most_checkpoints) {
      checkpoints_.push_back({block_end_, performer_->clone()});
    }
  }
}

void Playback::seek(std::int64_t frame) {
  position_ = std::clamp<std::int64_t>(frame, 0,
                                       schedule_.length.value_or(std::int64_t{limits::render_seconds} * sample_rate_));
  const std::int64_t sounding_from =
      std::max<std::int64_t>(0, position_ - std::int64_t{lead_in_seconds} * sample_rate_);
  const Checkpoint& nearest = *std::prev(std::ranges::upper_bound(checkpoints_, sounding_from, {}, &Checkpoint::frame));
  performer_ = nearest.performer->clone();
  block_end_ = nearest.frame;
  if (game_state_) performer_->set_game_state(*game_state_);
  set_tracks(tracks_);
  skip_to(sounding_from);
  while (block_end_ < position_) next_block();
}

void Playback::set_tracks(TrackMask tracks) {
  tracks_ = tracks;
  if (stems_.empty() && !blocks_.empty()) performer_->set_tracks(0, tracks);
}

void Playback::set_game_state(const GameState& state) {
  game_state_ = state;
  performer_->set_game_state(state);
  checkpoints_.resize(1);  // the others belong to the song as it would have gone
}

}  // namespace reprise
