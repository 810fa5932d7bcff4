// The Audioseq driver: the sequencer, and the voices that its notes compete for.
//
// A sequence is bytes with no header. Three kinds of script share them, and each starts the next:
//
//   the sequence   tempo, master volume              begins at offset 0       sequence_commands.cpp
//   16 channels    instrument, volume, pan, effects                           channel_commands.cpp
//   4 layers each  one note at a time                taken from a pool        layer_commands.cpp, notes.cpp
//
// Time: a beat has 48 ticks. A video field has 2 to 5 updates, and an update at most one tick. Scripts move by ticks;
// envelopes, vibrato, glides and fades move by updates.
//
// One update:
//   1. If a tick is due: the sequence's script, then each channel's, followed at once by its layers'. A layer's note
//      asks for a voice there and then (voice_allocation.cpp).
//   2. The master fade takes a step, and each layer's ratio, volume and pan are worked out if due (levels.cpp).
//   3. Each voice, by number: one that is over is freed or handed to the note that waits for it (driver.cpp); then
//      its envelope, glide and vibrato take a step (voice.cpp).
//   4. The mixer makes the update's samples from those values (rsp/mixer.h).
//
// Units: pitch 39 is middle C, and a ratio of 1 plays a sample at 32,000 Hz. Pans run from 0 to 127. Real numbers
// are 32-bit floats, multiplied in the games' own order, since the last bit reaches the samples.
//
// rules.h lists how the nine drivers differ. A name in brackets is that of a probe in tests/audioseq/probes.
#pragma once

#include "audioseq/clock.h"
#include "audioseq/voice.h"
#include "audioseq/voice_lists.h"

namespace reprise::audioseq {

/// A copy is a snapshot. `song` must outlive it.
class Driver : private Observer {
 public:
  Driver(const Song& song, const GameState& state);

  /// One update. Returns the frames until the next. `watcher` hears of instructions, notes, faults and its end.
  int update(Observer* watcher = nullptr);
  /// The mixer has reached the end of that voice's sample.
  void sample_ended(int number) { set_bit(ended_, number); }

  Sequencer& sequencer() { return sequencer_; }
  const Sequencer& sequencer() const { return sequencer_; }
  /// One bit for each voice that is in use.
  std::uint32_t busy() const { return busy_; }
  /// Those of them that started a note in the last update.
  std::uint32_t fresh() const { return fresh_; }
  const Voice& voice(int number) const { return voices_[number]; }
  bool is_held(int number) const { return tenancies_[number].owner != none; }

 private:
  static constexpr int none = -1;

  /// What a layer knows of the voices. Layers are named by Layer::id.
  struct Claim {
    Place place;
    int voice = none;          // the last that it was given or promised
    bool has_started = false;  // that voice, which nothing has keyed off or stolen since
    bool is_marked = false;    // see VoiceRules::death_marks_layer
  };

  /// What a voice knows of the layers.
  struct Tenancy {
    int owner = none;  // holds its key down
    int last_owner = none;
    int waiter = none;  // starts its note when this one has faded
    bool has_been_released = false;
  };

  enum class Ending : std::uint8_t { key_off, cut };

  const VoiceRules& rules() const { return sequencer_.dialect().voices; }
  const Channel& channel_of(int layer) const { return sequencer_.channel(claims_[layer].place.channel); }

  // driver.cpp: what the sequencer reports, and the voices' update
  void executing(Place place, const Instruction& instruction) override;
  void fault(Place place, Fault fault, int offset) override;
  void started(Place place) override;
  void note_on(Place place, const Note& note) override;
  void key_off(Place place) override;
  void key_off_again(Place place) override;
  void legato_goes_on(Place place) override;
  void reserve_voices(Place owner, int count) override;
  void report(int layer, Fault kind);
  bool is_running(int layer) const;
  bool is_released(int number) const;
  bool check_owner(int number);
  bool is_over(int number) const;
  void update_voice(int number);
  void free_voice(int number);

  // voice_allocation.cpp: how notes get and lose voices
  void play(int layer, const Note& note);
  bool can_tie(int layer) const;
  void end_note(int layer, Ending ending);
  void release(int number, Place owner, Ending ending);
  void remember(int layer, int voice);
  int find_voice(int layer);
  int retake(int layer);
  int take_free(int pool, int layer);
  int take_decaying(int pool, int layer);
  int steal(int pool, int layer);
  void promise(int number, int layer);
  void start(int number, int layer);

  Sequencer sequencer_;
  Clock clock_;
  std::int64_t frame_ = 0;
  Observer* watcher_ = nullptr;  // only during an update
  VoiceLists lists_;
  std::vector<Voice> voices_;
  std::array<Tenancy, max_voices> tenancies_{};
  std::array<int, max_voices> priorities_{};  // a voice of priority 0 is not updated
  std::array<Claim, max_layer_pool> claims_{};
  LayerSet layers_with_voices_;
  // One bit for each voice.
  std::uint32_t busy_ = 0;
  std::uint32_t fresh_ = 0;
  std::uint32_t ended_ = 0;  // its sample is over
};

}  // namespace reprise::audioseq
