// The sequencer with the pool of voices that its notes compete for.
#pragma once

#include "audioseq/clock.h"
#include "audioseq/voice.h"
#include "audioseq/voice_lists.h"

namespace reprise::audioseq {

/// The scene's, or the first if there is no such.
const Preset& preset_for(const Dialect& dialect, const GameState& state);
Clock clock_for(const Dialect& dialect, const GameState& state);

/// A copy is a snapshot. `song` must outlive it.
class Driver : private Observer {
 public:
  Driver(const Song& song, const GameState& state);

  /// One update. Returns the frames until the next. `watcher` hears of all that the sequencer and the voices report.
  int update(Observer* watcher = nullptr);

  Sequencer& sequencer() { return sequencer_; }
  const Sequencer& sequencer() const { return sequencer_; }
  /// One bit for each voice that is in use.
  std::uint32_t busy() const { return busy_; }
  Voice& voice(int number) { return voices_[number]; }
  const Voice& voice(int number) const { return voices_[number]; }

 private:
  static constexpr int none = -1;

  /// What a layer knows of the voices.
  struct Claim {
    int voice = none;       // that it holds or waits for
    int last_voice = none;  // that it released
  };

  void executing(Place place, const Instruction& instruction) override;
  void fault(Place place, Fault fault, int offset) override;
  void note_on(Place layer, const Note& note) override;
  void key_off(Place layer) override;
  void reserve_voices(Place owner, int count) override;

  Claim& claim_of(Place layer) { return claims_[layer.channel][layer.layer]; }
  bool slur(Place layer, const Note& note);
  void release(Place layer);
  bool take_voice(Place layer);
  std::optional<int> victim_in(int pool, int priority) const;
  void start(int number, Place layer);
  void promise(int number, Place layer);
  void update_voice(int number);
  void report(Place layer, Fault kind);

  Sequencer sequencer_;
  Clock clock_;
  std::int64_t frame_ = 0;
  float rate_factor_;
  Observer* watcher_ = nullptr;  // only during an update
  VoiceLists lists_;
  std::uint32_t busy_ = 0;
  std::array<Voice, max_voices> voices_;
  std::array<int, max_voices> priorities_{};
  std::array<std::optional<Place>, max_voices> waiting_{};
  std::array<std::array<Claim, layers_per_channel>, channel_count> claims_{};
};

}  // namespace reprise::audioseq
