// The interpreter of all three levels and all dialects. It knows notes but no voices: see driver.h for those.
#pragma once

#include <bitset>

#include "audioseq/master_volume.h"
#include "audioseq/observer.h"
#include "audioseq/song.h"
#include "base/bits.h"
#include "reprise/types.hpp"

namespace reprise::audioseq {

/// One bit for each layer of the pool, by Layer::id.
using LayerSet = std::bitset<max_layer_pool>;

/// A copy is a snapshot. Only construction and copying allocate. `song` must outlive it.
class Sequencer {
 public:
  Sequencer(const Song& song, const GameState& state);

  /// One update of the driver. True if a tick ran in it.
  bool update(Observer& observer);
  /// Updates until a tick has run. False if none ever will.
  bool next_tick(Observer& observer);
  void set_game_state(const GameState& state);

  /// After an update: works out those of Layer::levels that are due, for the running layers among `sounding`.
  void refresh_levels(const LayerSet& sounding);
  /// A voice has started the layer's note.
  void voice_started(Place layer);
  /// A voice has taken the layer's wave, whose ratio is corrected for the block that is returned.
  int tune_wave(Place layer);

  /// The last that ran; -1 before the first.
  Tick tick() const { return tick_; }
  std::int64_t updates() const { return updates_; }
  bool is_running() const { return script_.running; }
  /// Its scripts have stopped for good, but held notes sound on.
  bool is_frozen() const { return frozen_ || (muted_ && (mute_flags_ & mute::freeze_scripts) != 0); }
  /// Whether more updates would bring another tick.
  bool will_tick() const;
  /// Nominal beats a minute, after the driver's limit.
  double bpm() const {
    return static_cast<double>(std::min(tempo_step(), timing_.tick_threshold)) / timing_.tempo_unit;
  }

  const Song& song() const { return *song_; }
  const Dialect& dialect() const { return *song_->dialect; }
  const Timing& timing() const { return timing_; }
  /// The sequence as its scripts have rewritten it.
  ByteView memory() const { return std::span(memory_).first(size_); }
  /// Equal whenever the memory is, and free to ask for.
  std::uint64_t memory_fingerprint() const { return memory_fingerprint_; }
  /// Instructions run and bytes copied so far, for callers that must bound their work.
  std::int64_t steps() const { return steps_; }
  const Script& script() const { return script_; }
  const std::array<std::int8_t, 2 * port_count>& ports() const { return ports_; }
  const Channel& channel(int number) const { return channels_[number]; }
  const Layer& layer(Place place) const { return channels_[place.channel].layers[place.layer]; }
  int layers_held() const { return dialect().layer_pool - spare_layer_count_; }
  int channels_held() const;
  int transposition() const { return transposition_; }
  float master_volume() const { return master_.level(); }

  /// Whether the player is muted and the channel has one of these flags.
  bool is_muted(const Channel& channel, int flags) const { return muted_ && (channel.mute_flags & flags) != 0; }
  /// The channel's, unless the layer has stopped following it.
  int send_of(Place layer) const;
  /// The layer's own, or else its channel's.
  const Articulation& articulation_of(Place layer) const;

 private:
  enum class Step : std::uint8_t { next, yield };

  // sequencer.cpp: time, and starting and stopping scripts
  void begin(ByteView bytes, std::span<const int> fonts);
  int tempo_step() const;
  void run_tick();
  void run_channel(int number);
  void stop();
  void reset_channel(int number, const ChannelLeftovers& leftovers);
  void take_channel(int number);
  void free_channel(int number);
  void start_channel(int number, const Instruction& starter);
  void stop_channel(int number);
  bool start_layer(Place place, int offset, const Instruction& starter);
  void stop_layer(Place place);
  void free_layer(Place place);

  // scripts.cpp: what all levels share
  Script& script_at(Place place);
  Layer& layer_at(Place place) { return channels_[place.channel].layers[place.layer]; }
  void run_script(Place place);
  Step execute(Place place, const Instruction& instruction);
  Step wait(Place place, int ticks);
  Step push(Place place, int passes, int target);
  Step pop(Place place, const Instruction& instruction);
  Step finish(Place place);
  Step fault(Place place, Fault fault);
  void set_value(Place place, int value);
  int random_below(int limit, int all_values, int shift = 0) const;
  int byte_at(int offset) const;
  int word_at(int offset) const;
  void store(int offset, int byte);

  // levels.cpp
  void refresh_channel(Channel& channel, const LayerSet& sounding);
  void refresh_layer(const Channel& channel, Changes due, Layer& layer) const;

  // sequence_commands.cpp
  Step execute_in_sequence(const Instruction& instruction);
  void apply_to_sequence(const Instruction& instruction);
  void access_port(const Instruction& instruction);
  void set_tempo(int tempo);
  void change_tempo(int change);
  void test_channel(const Channel& channel);
  void init_channels(int mask);
  void free_channels(int mask);
  void load_sequence(const Instruction& instruction);
  Step run_sequence(const Instruction& instruction);

  // channel_commands.cpp
  Step execute_in_channel(Place place, const Instruction& instruction);
  bool control_layer(Place place, const Instruction& instruction);
  bool compute(Place place, const Instruction& instruction);
  bool set_pitch(Channel& channel, const Instruction& instruction) const;
  bool set_tone(Channel& channel, const Instruction& instruction);
  void set_role(Channel& channel, const Instruction& instruction);
  void set_parameters(Channel& channel, const std::array<int, max_operands>& values) const;
  void set_priorities(Channel& channel, int operand) const;
  void set_cutoffs(Channel& channel, const Instruction& instruction);
  std::optional<Selection> select(int font, int number, Articulation& articulation) const;

  // layer_commands.cpp
  void run_layer(Place place);
  Step execute_in_layer(Place place, const Instruction& instruction);
  void apply_to_layer(Place place, const Instruction& instruction);
  void load_from_table(Layer& layer, Op op, int entry) const;
  void set_layer_instrument(Place place, int number);
  void key_off(Place place);

  // notes.cpp
  Step play(Place place, const Instruction& instruction);
  Note read_note(Place place, const Instruction& instruction);
  void spread(Place place, Note& note);
  std::optional<Selection> selection_of(Place place) const;
  std::optional<Fault> resolve(Place place, int written_pitch, Note& note);
  std::optional<Fault> resolve_fixed_pitch(Place place, Note& note);
  std::optional<Fault> resolve_melodic(Place place, Note& note);
  void skip_note(Place place, Fault fault, const Note& note);
  void start_note(Place place, Note& note);
  float glide_speed(Place place, int length) const;
  int natural_length(const Note& note) const;

  const Song* song_;
  Timing timing_;
  Observer* observer_ = nullptr;  // only during an update
  Bytes memory_;                  // room for any sequence that may replace this one
  std::size_t size_ = 0;
  std::uint64_t memory_fingerprint_ = 0;
  std::span<const int> fonts_;

  Tick tick_ = -1;
  std::int64_t updates_ = 0;
  std::int64_t steps_ = 0;
  std::uint16_t accumulator_ = 0;
  int tempo_ = 0;
  int tempo_offset_ = 0;
  std::optional<Random> random_;
  std::uint32_t random_word_ = 0;

  Script script_;
  bool frozen_ = false;
  bool skips_tick_ = false;
  std::array<std::int8_t, 2 * port_count> ports_{};  // or only the first, as the variation
  MasterVolume master_;
  bool master_has_changed_ = true;
  bool anything_has_changed_ = true;  // since the last refresh, which can be skipped if not
  bool muted_ = false;
  int mute_flags_ = 0;
  float mute_scale_ = 0;
  int transposition_ = 0;
  int voice_policy_ = 0;
  int velocity_table_ = -1;  // offsets; the defaults if negative
  int gate_table_ = -1;

  std::array<Channel, channel_count> channels_;
  std::array<ChannelLeftovers, channel_count> spare_channels_{};  // by id
  std::uint32_t taken_channels_ = 0;
  std::array<LayerLeftovers, max_layer_pool> spare_layers_{};  // a stack
  int spare_layer_count_;
};

}  // namespace reprise::audioseq
