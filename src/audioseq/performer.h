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
  /// The same, and `watcher` hears of all that the driver reports. The driver may be up to a video field ahead.
  int perform(std::span<Block> blocks, Observer* watcher);
  void set_tracks(std::size_t output, TrackMask tracks) override;
  void set_game_state(const GameState& state) override { driver_.sequencer().set_game_state(state); }
  Activity activity() const override;

  const Driver& driver() const { return driver_; }

 private:
  /// What the driver asked of one voice in an update.
  struct Part {
    int voice = 0;
    int channel = 0;
    bool is_fresh = false;
    const rsp::Wave* wave = nullptr;  // for a fresh note, and for a synthetic wave, which can change
    int filter_offset = -1;
    rsp::VoiceSettings settings;
  };

  /// An update that the driver has run and the mixer has yet to.
  struct Update {
    int frames = 0;
    Tick tick = 0;
    int count = 0;
    std::array<Part, max_voices> parts;

    std::span<Part> used() { return std::span(parts).first(count); }
    std::span<const Part> used() const { return std::span(parts).first(count); }
  };

  void run_task(Observer* watcher);
  void run_update(Observer* watcher, Update& update);
  void mix(const Update& update, std::span<Block> blocks);

  std::shared_ptr<const Stage> stage_;
  Driver driver_;
  rsp::Mixer mixer_;
  std::vector<Update> task_;                            // the updates that the driver hands to the mixer at a time
  std::size_t current_;                                 // of those, the last that was mixed
  std::array<std::uint32_t, channel_count> outputs_{};  // in which each channel is heard
};

}  // namespace reprise::audioseq
