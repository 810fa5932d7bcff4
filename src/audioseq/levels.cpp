// The ratio, volume and pan that each layer keeps for its voice, and when they are worked out anew.
#include "audioseq/sequencer.h"
#include "audioseq/waves.h"

namespace reprise::audioseq {
namespace {

constexpr int full_weight = 128;
constexpr int rightmost = 127;

int pan_of(LevelRules::Pan rule, const Channel& channel, const Layer& layer) {
  const int mix = channel.pan * channel.pan_weight + layer.pan * (full_weight - channel.pan_weight);
  const int scaled = mix * 255 / (256 * full_weight);
  switch (rule) {
    case LevelRules::Pan::scaled: return scaled & rightmost;
    case LevelRules::Pan::scaled_to_edge: return std::clamp(scaled, 0, rightmost);
    case LevelRules::Pan::mixed: return (mix >> 7) & rightmost;
    case LevelRules::Pan::either: break;
  }
  if (channel.pan_weight != 0) return channel.pan & rightmost;
  return layer.has_changed ? layer.pan & rightmost : layer.levels.pan;
}

}  // namespace

void Sequencer::refresh_levels(const LayerSet& sounding) {
  if (!anything_has_changed_) return;
  for (Channel& channel : channels_) {
    if (channel.script.running) refresh_channel(channel, sounding);
  }
  anything_has_changed_ = master_has_changed_ = false;
}

void Sequencer::refresh_channel(Channel& channel, const LayerSet& sounding) {
  const LevelRules& rules = dialect().levels;
  Changes due = rules.always_refreshes ? Changes::all() : channel.changes;
  channel.changes = {};
  if (master_has_changed_) due.volume = true;
  if (due.volume) {
    float volume = channel.volume * channel.expression * master_.level();
    if (is_muted(channel, mute::soften)) volume *= mute_scale_;
    channel.mixed_volume = rules.squares_volume() ? volume * volume : volume;
  }
  for (Layer& layer : channel.layers) {
    if (!layer.script.running || !sounding[layer.id]) continue;
    refresh_layer(channel, layer.has_changed ? Changes::all() : due, layer);
    layer.has_changed = false;
  }
}

void Sequencer::refresh_layer(const Channel& channel, Changes due, Layer& layer) const {
  if (due.ratio) {
    layer.levels.ratio = layer.ratio * channel.bend;
    layer.levels.bend = channel.bend;
  }
  if (due.volume) layer.levels.volume = layer.velocity_factor * channel.mixed_volume;
  if (due.pan) layer.levels.pan = pan_of(dialect().levels.pan, channel, layer);
}

void Sequencer::voice_started(Place place) {
  Layer& layer = layer_at(place);
  layer.has_changed = anything_has_changed_ = true;
  if (!dialect().levels.always_refreshes) layer.levels.volume = 0;
}

int Sequencer::tune_wave(Place place) {
  Layer& layer = layer_at(place);
  const WaveBlock block = block_for(dialect().waves, layer.note.slot.number, layer.ratio, layer.note.glide.extent);
  layer.ratio *= block.correction;
  return block.number;
}

}  // namespace reprise::audioseq
