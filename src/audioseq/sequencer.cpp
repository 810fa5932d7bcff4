#include "audioseq/sequencer.h"

#include "base/limits.h"

namespace reprise::audioseq {
namespace {

constexpr int first_bpm = 120;
constexpr int sustained_steps = 100;  // in a tick, on average
constexpr std::array<EnvelopePoint, 3> zelda_envelope{{{1, 32000}, {1000, 32000}, {EnvelopePoint::hold, 0}}};
constexpr std::array<EnvelopePoint, 3> mario_envelope{{{4, 32000}, {1000, 32000}, {EnvelopePoint::hold, 0}}};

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
      timing_(song.dialect->timing(state.pal)),
      memory_(room_for(song)),
      mute_flags_(mute::cut_notes | mute::soften | (song.dialect->zelda() ? 0 : mute::freeze_scripts)),
      spare_layer_count_(song.dialect->layer_pool) {
  if (state.seed != 0) random_.emplace(state.seed);
  set_game_state(state);
  begin(song.bytes, song.font_list);
}

void Sequencer::set_game_state(const GameState& state) {
  if (dialect().has_effects()) {
    std::ranges::copy(state.ports, ports_.begin());
  } else {
    ports_[0] = state.variation ? INT8_MIN : 0;
  }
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
  if (!dialect().zelda()) return;
  for (int number = 0; number < channel_count; ++number) reset_channel(number);
}

int Sequencer::tempo_step() const {
  const int step = tempo_ + tempo_offset_;
  return dialect().is_mm() ? std::min(step, timing_.tick_threshold) : step;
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
  if (!master_.step()) stop();
  observer_ = nullptr;
  return is_due;
}

bool Sequencer::next_tick(Observer& observer) {
  while (is_running() && !is_frozen()) {
    if (tempo_step() == 0 && accumulator_ < timing_.tick_threshold) break;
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
  if (--script_.wait <= 0) run_script({});
  for (int number = 0; number < channel_count && !frozen_; ++number) {
    if (channels_[number].script.running) run_channel(number);
  }
}

void Sequencer::run_channel(int number) {
  Channel& channel = channels_[number];
  if (!channel.halted) {
    if (!dialect().zelda() && is_muted(channel, mute::freeze_scripts)) return;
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
  for (int number = 0; number < channel_count; ++number) stop_channel(number);
  observer_->reserve_voices({}, 0);
  script_.running = false;
}

void Sequencer::reset_channel(int number) {
  const bool zelda = dialect().zelda();
  channels_[number] = {.allocated = true,
                       .font = fonts_.empty() ? unnamed_font : fonts_.back(),
                       .articulation = {{zelda ? zelda_envelope : mario_envelope}, zelda ? 0xF0 : 0x20}};
}

void Sequencer::start_channel(int number, const Instruction& starter) {
  Channel& channel = channels_[number];
  if (!channel.allocated) return;
  channel.script.start(starter.address(), starter.offset);
  observer_->pools_grew();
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
  key_off(place);
  LayerLeftovers leftovers = layer.allocated ? layer : spare_layers_[--spare_layer_count_];
  if (!dialect().zelda()) leftovers.velocity = 0;
  layer = {leftovers};
  layer.allocated = true;
  layer.articulation.envelope = channel.articulation.envelope;
  layer.reverb = channel.reverb;
  layer.script.start(offset, starter.offset);
  observer_->pools_grew();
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
    return dialect().has_effects() ? channel.script.running : channel.allocated;
  };
  return static_cast<int>(std::ranges::count_if(channels_, is_held));
}

Levels Sequencer::levels_of(Place place) const {
  constexpr int full_weight = 128;
  const Channel& channel = channels_[place.channel];
  const Layer& layer = channel.layers[place.layer];
  float volume = channel.volume * channel.expression * master_.level();
  if (is_muted(channel, mute::soften)) volume *= mute_scale_;
  const int pan = channel.pan * channel.pan_weight + layer.pan * (full_weight - channel.pan_weight);
  // Mario scales the mix by 127.5 / 128, which turns 64 into 63.
  return {.loudness = layer.note.loudness * (dialect().zelda() ? volume * volume : volume),
          .ratio = layer.note.ratio * layer.channel_bend,
          .pan = (dialect().zelda() ? pan >> 7 : pan * 255 / (256 * full_weight)) & 127,
          .reverb = (layer.unfollowed & Layer::own_reverb) != 0 ? layer.reverb : channel.reverb};
}

const Articulation& Sequencer::articulation_of(Place place) const {
  const Articulation& own = layer(place).articulation;
  return own.release != 0 ? own : channels_[place.channel].articulation;
}

}  // namespace reprise::audioseq
