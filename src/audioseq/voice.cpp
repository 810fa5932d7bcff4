#include "audioseq/voice.h"

#include "audioseq/tables.h"
#include "base/reader.h"

namespace reprise::audioseq {
namespace {

// The phase byte.
constexpr int inverts_left = 8;
constexpr int inverts_right = 4;
constexpr int inverts_left_send = 2;
constexpr int inverts_right_send = 1;
constexpr int combination_bits = 0x30;

constexpr int swaps_send = 0x80;

rsp::Taps taps_at(ByteView sequence, int offset) {
  BigReader reader(sequence, offset);
  rsp::Taps taps{};
  std::ranges::generate(taps, [&] { return reader.s16(); });
  return taps;
}

}  // namespace

void Voice::start(const Sequencer& sequencer, Place layer) {
  const Channel& channel = sequencer.channel(layer.channel);
  const Lineage lineage = sequencer.dialect().lineage;
  *this = {};
  zelda_ = lineage == Lineage::zelda;
  layer_ = layer;
  held_ = true;
  stereo_effects_ = channel.stereo_effects;
  envelope_ = {lineage, sequencer.timing().updates_per_field, sequencer.articulation_of(layer).envelope};
  settings_.bus = zelda_ ? channel.reverb_bus & 3 : 0;
  settings_.start = channel.sample_start;
  if ((sequencer.layer(layer).unfollowed & Layer::no_vibrato) == 0) vibrato_ = {lineage, channel.vibrato, false};
  slur(sequencer);
}

void Voice::slur(const Sequencer& sequencer) {
  note_ = sequencer.layer(layer_).note;
  glide_ = Glide(note_.glide);
  if (!zelda_) vibrato_ = {Lineage::mario, sequencer.channel(layer_.channel).vibrato, note_.glide.speed != 0};
}

void Voice::key_off(const Sequencer& sequencer) {
  envelope_.key_off(sequencer.articulation_of(layer_).release, sequencer.channel(layer_.channel).sustain);
  held_ = false;
  settings_.leaves_loop = sequencer.dialect().is_mm();
}

void Voice::cut() {
  envelope_.cut();
  held_ = false;
}

bool Voice::is_over() const { return ended_ || envelope_.is_off() || (!zelda_ && !held_ && envelope_.is_silent()); }

void Voice::update(const Sequencer& sequencer, float rate_factor) {
  constexpr float highest_ratio = 4;
  age_ = std::min(age_ + 1, 2);
  if (held_) follow_layer(sequencer);
  set_sides(levels_.loudness * envelope_.step(sequencer.memory()));
  if (held_ || zelda_) modulation_ = vibrato_.step(sequencer.channel(layer_.channel).vibrato) * glide_.step();
  settings_.ratio = levels_.ratio * modulation_ * rate_factor;
  capped_ = settings_.ratio > highest_ratio;
}

void Voice::follow_layer(const Sequencer& sequencer) {
  const Channel& channel = sequencer.channel(layer_.channel);
  const Layer& layer = sequencer.layer(layer_);
  levels_ = sequencer.levels_of(layer_);
  if (zelda_ && sequencer.is_muted(channel, mute::silence)) levels_.loudness = 0;
  settings_.send = levels_.reverb & ~swaps_send;
  settings_.swaps_send = zelda_ && (levels_.reverb & swaps_send) != 0;
  settings_.gain = (layer.unfollowed & Layer::no_gain) != 0 ? 0 : channel.gain;
  settings_.comb = channel.comb;
  settings_.filter = channel.filter < 0 ? std::nullopt : std::optional(taps_at(sequencer.memory(), channel.filter));
  const int own_phase = sequencer.dialect().is_mm() ? layer.phase & combination_bits : layer.phase;
  set_phase(own_phase != 0 ? layer.phase : channel.phase);
}

void Voice::set_phase(int phase) {
  int dry = phase;
  if (stereo_effects_) {
    // Inverting the far side makes a sound seem to come from beyond the loudspeakers.
    const int automatic = (levels_.pan < 32 ? inverts_right : 0) | (levels_.pan > 96 ? inverts_left : 0);
    dry = std::array{automatic, phase, automatic | phase, automatic ^ phase}[(phase & combination_bits) >> 4];
  }
  settings_.inverted = {(dry & inverts_left) != 0, (dry & inverts_right) != 0};
  settings_.inverted_send = {(phase & inverts_left_send) != 0, (phase & inverts_right_send) != 0};
}

void Voice::set_sides(float amplitude) {
  const auto& gains = stereo_effects_ ? tables::wide_pan : tables::pan;
  const auto side = [&](int pan) {
    if (zelda_) return 16 * static_cast<int>(std::clamp(amplitude, 0.0F, 1.0F) * gains[pan] * 4095.999F);
    // Mario keeps seven bits, so too loud a note wraps round.
    return std::max(static_cast<int>(std::clamp(amplitude, 0.0F, 1024.0F) * 32767 * gains[pan]) & 0x7F00, 1);
  };
  settings_.left = side(levels_.pan);
  settings_.right = side(127 - levels_.pan);
}

}  // namespace reprise::audioseq
