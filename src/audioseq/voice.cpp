#include "audioseq/voice.h"

#include "audioseq/panning.h"
#include "base/reader.h"

namespace reprise::audioseq {
namespace {

constexpr int bus_bits = 3;
constexpr int sample_book_bits = 3;

float rate_factor_of(const Sequencer& sequencer) {
  if (!sequencer.dialect().pitch.makes_up_for_rate) return 1;
  return static_cast<float>(nominal_rate) / static_cast<float>(sequencer.timing().rate);
}

}  // namespace

std::optional<rsp::Taps> taps_at(ByteView sequence, int offset) {
  if (offset < 0) return std::nullopt;
  BigReader reader(sequence, offset);
  rsp::Taps taps{};
  std::ranges::generate(taps, [&] { return reader.s16(); });
  return taps;
}

Voice::Voice(const Sequencer& sequencer, SoundMode mode)
    : mode_(mode),
      rate_factor_(rate_factor_of(sequencer)),
      envelope_(sequencer.dialect(), sequencer.timing().updates_per_field) {}

void Voice::start(Sequencer& sequencer, Place layer) {
  const Channel& channel = sequencer.channel(layer.channel);
  sequencer.voice_started(layer);
  layer_ = layer;
  note_ = sequencer.layer(layer).note;
  if (note_.slot.kind == Slot::Kind::wave) note_.wave_block = sequencer.tune_wave(layer);
  has_stereo_effects_ = channel.stereo_effects;
  capped_ = false;
  filter_offset_ = -1;
  envelope_.start(sequencer.articulation_of(layer).envelope);
  settings_ = {.bus = sequencer.dialect().levels.has_buses ? channel.reverb_bus & bus_bits : 0,
               .start = channel.sample_start};
  restart_glide(sequencer, layer);
  restart_vibrato(sequencer, layer);
}

/// A drum or an effect keeps its first sample and takes only the new tuning. A wave changes its shape in place.
void Voice::tie(Sequencer& sequencer, Place layer) {
  const Note& next = sequencer.layer(layer).note;
  if (next.slot.kind != Slot::Kind::wave) return;
  const int block = sequencer.tune_wave(layer);
  if (note_.slot.kind != Slot::Kind::wave) return;  // on the console that leaves the mixer with nonsense
  note_ = next;
  note_.wave_block = block;
}

void Voice::restart_glide(const Sequencer& sequencer, Place layer) {
  glide_ = Glide(sequencer.layer(layer).note.glide);
}

void Voice::restart_vibrato(const Sequencer& sequencer, Place place) {
  const Layer& layer = sequencer.layer(place);
  vibrato_ = {};
  vibrato_factor_ = 1;
  if ((layer.unfollowed & Layer::no_vibrato) != 0) return;
  vibrato_ = {sequencer.dialect().pitch.vibrato, sequencer.channel(place.channel).vibrato, layer.note.glide.is_on};
}

void Voice::read_controls(const Sequencer& sequencer, Place place, int own_phase_bits, Controls& controls) {
  const Channel& channel = sequencer.channel(place.channel);
  const Layer& layer = sequencer.layer(place);
  controls.levels = layer.levels;
  controls.send = sequencer.send_of(place);
  controls.phase = (layer.phase & own_phase_bits) != 0 ? layer.phase : channel.phase;
  controls.filter_offset = channel.filter;
  controls.tone.gain = (layer.unfollowed & Layer::no_gain) != 0 ? 0 : channel.gain;
  controls.tone.comb = channel.comb;
}

// The levels are those of the last update, but the rest is as of now: a channel's script runs before its layers, so
// a change in the tick of the key-off reaches the tail. [params, phase]
void Voice::take_snapshot(const Sequencer& sequencer, Place layer) {
  read_controls(sequencer, layer, UINT8_MAX, snapshot_);
  snapshot_.tone.filter = taps_at(sequencer.memory(), snapshot_.filter_offset);
  settings_.leaves_loop = sequencer.dialect().voices.key_off_leaves_loop;
}

void Voice::follow(const Sequencer& sequencer, Place layer) {
  const Dialect& dialect = sequencer.dialect();
  const Channel& channel = sequencer.channel(layer.channel);
  read_controls(sequencer, layer, dialect.levels.own_phase_bits, followed_);
  sample_book_ = channel.sample_book & sample_book_bits;
  if (sequencer.is_muted(channel, dialect.mute.silencing_flags)) followed_.levels.ratio = followed_.levels.volume = 0;
}

void Voice::update(const Sequencer& sequencer, std::optional<Place> followed, bool has_owner) {
  const Dialect& dialect = sequencer.dialect();
  const float level = envelope_.advance(sequencer.memory());
  if (has_owner || dialect.pitch.vibrato_outlasts_key)
    vibrato_factor_ = vibrato_.step(sequencer.channel(layer_.channel).vibrato);
  if (followed) follow(sequencer, *followed);
  const Controls& controls = followed ? followed_ : snapshot_;
  apply(dialect, controls, level);
  filter_offset_ = followed || dialect.levels.tail_rereads_filter ? controls.filter_offset : -1;
  if (filter_offset_ >= 0) settings_.tone.filter = taps_at(sequencer.memory(), filter_offset_);
}

void Voice::apply(const Dialect& dialect, const Controls& controls, float level) {
  constexpr float audibly_flat = 1.0001F;
  const float ratio = controls.levels.ratio * (vibrato_factor_ * glide_.step()) * rate_factor_;
  capped_ = ratio > audibly_flat * dialect.pitch.highest_ratio;
  settings_.ratio = std::min(ratio, dialect.pitch.highest_ratio);
  settings_.tone = controls.tone;
  if (settings_.send != controls.send) settings_.send = dialect.levels.halves_send ? controls.send / 2 : controls.send;
  set_sides(dialect.levels, amplitude_of(dialect.levels, controls.levels.volume, level),
            {controls.levels.pan, controls.phase, has_stereo_effects_, mode_}, settings_);
}

}  // namespace reprise::audioseq
