#include "audioseq/sequencer.h"

#include "audioseq/presets.h"
#include "base/limits.h"

namespace reprise::audioseq {
namespace {

constexpr int first_bpm = 120;
constexpr int sustained_steps = 100;  // in a tick, on average

/// By DialectId, a channel's envelope until it chooses another.
constexpr auto first_envelopes = [] {
  std::array<std::array<EnvelopePoint, 3>, dialects.size()> all{};
  for (const Dialect& dialect : dialects)
    all[static_cast<std::size_t>(dialect.id)] = {
        {{dialect.notes.first_attack, 32000}, {1000, 32000}, {EnvelopePoint::hold, 0}}};
  return all;
}();

std::size_t room_for(const Song& song) {
  std::size_t size = song.bytes.size();
  if (song.library) {
    for (const LibrarySequence& other : song.library->sequences) size = std::max(size, other.bytes.size());
  }
  return size;
}

}  // namespace

Sequencer::Sequencer(const Song& song, const GameState& state)
    : song_(&song),
      timing_(timing_for(*song.dialect, state)),
      memory_(room_for(song)),
      mute_flags_(song.dialect->mute.first_flags),
      spare_layer_count_(song.dialect->layer_pool) {
  for (int id = 0; id < spare_layer_count_; ++id) spare_layers_[id].id = id;
  for (int id = 0; id < channel_count; ++id) spare_channels_[id].id = id;
  if (state.seed != 0) random_.emplace(state.seed);
  set_game_state(state);
  begin(song.bytes, song.font_list);
}

void Sequencer::set_game_state(const GameState& state) {
  constexpr std::int8_t unset = -1;
  if (!dialect().scripts.has_ports) {
    ports_[0] = state.variation ? INT8_MIN : 0;
    return;
  }
  std::ranges::copy(state.ports, ports_.begin());
  std::replace(&ports_[dialect().scripts.ports_set_at_start], &ports_[port_count], unset, std::int8_t{0});
}

void Sequencer::begin(ByteView bytes, std::span<const int> fonts) {
  std::ranges::copy(bytes, memory_.begin());
  size_ = bytes.size();
  memory_fingerprint_ = Fingerprint().add(bytes.size()).value();
  fonts_ = fonts;
  script_.start(0, 0);
  accumulator_ = 0;
  tempo_ = first_bpm * timing_.tempo_unit;
  tempo_offset_ = transposition_ = voice_policy_ = 0;
  velocity_table_ = gate_table_ = -1;
  master_ = {};
  mute_scale_ = 0.5F;
  if (dialect().scripts.pools_channels) return;
  for (int number = 0; number < channel_count; ++number) reset_channel(number, {});
}

int Sequencer::tempo_step() const {
  const int step = tempo_ + tempo_offset_;
  return dialect().time.caps_tempo_with_offset ? std::min(step, timing_.tick_threshold) : step;
}

bool Sequencer::update(Observer& observer) {
  if (random_ && updates_ % timing_.updates_per_field == 0) random_word_ = random_->next();
  ++updates_;
  if (!is_running()) return false;
  observer_ = &observer;
  if (!is_frozen()) accumulator_ = static_cast<std::uint16_t>(accumulator_ + tempo_step());
  const bool is_due = !is_frozen() && accumulator_ >= timing_.tick_threshold;
  if (is_due) {
    accumulator_ = static_cast<std::uint16_t>(accumulator_ - timing_.tick_threshold);
    run_tick();
  }
  if (master_.is_fading()) master_has_changed_ = true;
  if (is_due || master_has_changed_) anything_has_changed_ = true;
  if (!master_.step()) stop();
  observer_ = nullptr;
  return is_due;
}

bool Sequencer::will_tick() const {
  return is_running() && !is_frozen() && (tempo_step() != 0 || accumulator_ >= timing_.tick_threshold);
}

bool Sequencer::next_tick(Observer& observer) {
  while (will_tick()) {
    // Only for speed: updates in which nothing but the counter moves are taken at once.
    if (tempo_step() > 0 && !master_.is_fading() && !random_) {
      const int idle = std::max(timing_.tick_threshold - 1 - accumulator_, 0) / tempo_step();
      accumulator_ = static_cast<std::uint16_t>(accumulator_ + idle * tempo_step());
      updates_ += idle;
    }
    if (update(observer)) return true;
  }
  return false;
}

void Sequencer::run_tick() {
  ++tick_;
  // Scripts that stay just short of spinning, tick after tick.
  if (steps_ > limits::steps_per_song + std::int64_t{sustained_steps} * tick_) {
    fault({}, Fault::spins);
    return;
  }
  skips_tick_ = false;
  if (--script_.wait <= 0) {
    master_has_changed_ = true;
    run_script({});
  }
  if (frozen_ || skips_tick_) return;
  for (int number = 0; number < channel_count; ++number) {
    if (channels_[number].script.running) run_channel(number);
  }
}

void Sequencer::run_channel(int number) {
  Channel& channel = channels_[number];
  if (!channel.halted) {
    if (is_muted(channel, mute::freeze_scripts)) return;
    if (--channel.script.wait <= 0) run_script({number});
  }
  for (int layer = 0; layer < layers_per_channel; ++layer) {
    Layer& state = channel.layers[layer];
    if (!state.script.running) continue;
    if (--state.script.wait <= 0) {
      run_layer({number, layer});
    } else if (state.key_down && state.script.wait <= state.silent_ticks) {
      key_off({number, layer});
    }
  }
}

void Sequencer::stop() {
  for (int number = 0; number < channel_count; ++number)
    dialect().scripts.pools_channels ? free_channel(number) : stop_channel(number);
  observer_->reserve_voices({}, 0);
  script_.running = false;
}

void Sequencer::reset_channel(int number, const ChannelLeftovers& leftovers) {
  const NoteRules& rules = dialect().notes;
  Channel& channel = channels_[number];
  channel = {leftovers};
  channel.allocated = true;
  channel.form = rules.always_long ? NoteForm::long_notes : NoteForm::short_notes;
  channel.font = fonts_.empty() ? unnamed_font : fonts_.back();
  channel.articulation = {{first_envelopes[static_cast<std::size_t>(dialect().id)]}, rules.first_release};
  if (rules.no_instrument != NoteRules::NoInstrument::plays_drums) channel.instrument.reset();
}

/// The lowest-numbered free one of the pool. A song that plays alone never finds the pool empty.
void Sequencer::take_channel(int number) {
  const int id = std::countr_one(taken_channels_);
  set_bit(taken_channels_, id);
  reset_channel(number, spare_channels_[id]);
}

void Sequencer::free_channel(int number) {
  Channel& channel = channels_[number];
  if (!channel.allocated) return;
  stop_channel(number);
  channel.allocated = false;
  set_bit(taken_channels_, channel.id, false);
  spare_channels_[channel.id] = static_cast<const ChannelLeftovers&>(channel);
}

void Sequencer::start_channel(int number, const Instruction& starter) {
  Channel& channel = channels_[number];
  if (!channel.allocated) return;
  channel.script.start(starter.address(), starter.offset);
  observer_->started({number});
  channel.finished = false;
  for (int layer = 0; layer < layers_per_channel; ++layer) free_layer({number, layer});
}

void Sequencer::stop_channel(int number) {
  Channel& channel = channels_[number];
  if (!channel.allocated) return;
  for (int layer = 0; layer < layers_per_channel; ++layer) free_layer({number, layer});
  observer_->reserve_voices({number}, 0);
  channel.script.running = false;
  channel.finished = true;
}

bool Sequencer::start_layer(Place place, int offset, const Instruction& starter) {
  const Channel& channel = channels_[place.channel];
  Layer& layer = channels_[place.channel].layers[place.layer];
  if (!layer.allocated && spare_layer_count_ == 0) return false;
  if (layer.allocated) key_off(place);
  LayerLeftovers leftovers = layer.allocated ? layer : spare_layers_[--spare_layer_count_];
  if (!dialect().notes.inherits_velocity) leftovers.velocity = 0;
  layer = {leftovers};
  layer.allocated = true;
  layer.articulation.envelope = channel.articulation.envelope;
  layer.reverb = channel.reverb;
  layer.script.start(offset, starter.offset);
  observer_->started(place);
  return true;
}

void Sequencer::stop_layer(Place place) {
  key_off(place);
  script_at(place).running = false;
}

void Sequencer::free_layer(Place place) {
  Layer& layer = channels_[place.channel].layers[place.layer];
  if (!layer.allocated) return;
  stop_layer(place);
  layer.allocated = false;
  spare_layers_[spare_layer_count_++] = static_cast<const LayerLeftovers&>(layer);
}

int Sequencer::channels_held() const {
  const auto is_held = [&](const Channel& channel) {
    return dialect().scripts.pools_channels ? channel.allocated : channel.script.running;
  };
  return static_cast<int>(std::ranges::count_if(channels_, is_held));
}

int Sequencer::send_of(Place place) const {
  const Layer& own = layer(place);
  return (own.unfollowed & Layer::own_reverb) != 0 ? own.reverb : channels_[place.channel].reverb;
}

const Articulation& Sequencer::articulation_of(Place place) const {
  const Articulation& own = layer(place).articulation;
  return own.release != 0 ? own : channels_[place.channel].articulation;
}

}  // namespace reprise::audioseq
