// The driver and the mixer, running together.
#pragma once

#include "audioseq/driver.h"
#include "audioseq/stage.h"
#include "music/performer.h"
#include "rsp/mixer.h"

namespace reprise::audioseq {

class Performer final : public reprise::Performer {
 public:
  Performer(std::shared_ptr<const Stage> stage, const GameState& state, const PerformerSetup& setup);

  std::unique_ptr<reprise::Performer> clone() const override { return std::make_unique<Performer>(*this); }
  int perform(std::span<Block> blocks) override { return perform(blocks, nullptr); }
  /// The same, and `watcher` hears of all that the driver reports.
  int perform(std::span<Block> blocks, Observer* watcher);
  void set_tracks(std::size_t output, TrackMask tracks) override;
  void set_game_state(const GameState& state) override { driver_.sequencer().set_game_state(state); }
  Activity activity() const override;

  const Driver& driver() const { return driver_; }

 private:
  std::shared_ptr<const Stage> stage_;
  Driver driver_;
  rsp::Mixer mixer_;
  std::array<std::uint32_t, channel_count> outputs_{};  // in which each channel is heard
};

}  // namespace reprise::audioseq
