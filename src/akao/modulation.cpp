// From a track's state to the volumes and pitch that a voice gets.
#include "akao/sequencer.h"
#include "akao/tables.h"

namespace reprise::akao {
namespace {

constexpr int music_volume = 127;  // the game's own fader, at rest

int depth_of(const Lfo& lfo) { return (lfo.depth.value >> 8) & 0xFF; }

int product(int a, int b, int shift) { return wrap32(std::int64_t{a} * b) >> shift; }

}  // namespace

void update_vibrato_amplitude(Channel& channel) {
  constexpr int wide = 0x80;
  const int depth = depth_of(channel.lfos[vibrato]);
  const int span = (depth & wide) != 0 ? channel.base : product(channel.base, 15, 8);
  channel.vibrato_amplitude = product(depth & ~wide, span, 7) & 0xFFFF;
}

void Sequencer::apply_wave(Channel& channel, LfoUnit unit, int wave) const {
  Lfo& lfo = channel.lfos[unit];
  const bool computed = dialect().computed_lfos;
  const int shift = computed ? 16 : 15;
  int value = 0;
  switch (unit) {
    case vibrato: value = product(channel.vibrato_amplitude, wave, 16); break;
    case tremolo:
      value = product(static_cast<std::int16_t>(product(channel.steady_level(), depth_of(lfo), 7)), wave, shift);
      break;
    default: value = product(depth_of(lfo), wave, shift);
  }
  if (value == lfo.output && !computed) return;
  // Pitch is linear, so an even swing in cents goes twice as far up as down.
  if (unit == vibrato && computed && value < 0) value >>= 1;
  if (unit == vibrato && !computed && value >= 0) value *= 2;
  lfo.output = static_cast<std::int16_t>(value);
  (unit == vibrato ? channel.changes.pitch : channel.changes.volume) = true;
}

void Sequencer::refresh(int track, int passes) {
  Channel& channel = channels_[track];
  for (const LfoUnit unit : {vibrato, tremolo, pan_lfo}) {
    Lfo& lfo = channel.lfos[unit];
    if (!lfo.on || lfo.delay_left > 0) continue;
    std::optional<int> wave;
    for (int pass = 0; pass < passes; ++pass) {
      if (const auto next = dialect().computed_lfos ? lfo.step_computed() : lfo.step_table()) wave = next;
    }
    if (wave) apply_wave(channel, unit, *wave);
  }
  channel.changes.volume |= channel.volume_chain;
  channel.changes.pitch |= channel.pitch_chain;
  if (channel.changes.volume) compute_volume(track);
  if (channel.changes.pitch) {
    const std::int64_t base = channel.pitch_chain ? chained_pitch(track) : channel.base;
    channel.pitch = wrap32(base + channel.lfos[vibrato].output + (channel.bend.value >> 16) + channel.detune);
  }
}

int Sequencer::chained_pitch(int track) const { return track == 0 ? 0 : channels_[track - 1].pitch & pitch_mask; }

void Sequencer::compute_volume(int track) {
  Channel& channel = channels_[track];
  const int steady = channel.volume_chain
                         ? product(static_cast<std::int16_t>(2 * chained_pitch(track)), channel.master.value >> 8, 7)
                         : channel.steady_level();
  channel.level = product(steady + channel.lfos[tremolo].output, music_volume, 7);
  const int pan = ((channel.pan.value >> 8) + channel.lfos[pan_lfo].output) & 0xFF;
  const auto [left, right] = pan_gains(pan, dialect().dynamic_voices);
  channel.left = product(channel.level, left, 15);
  channel.right = product(channel.level, right, 15);
  if (channel.scale == 0) return;
  channel.left = product(channel.left, channel.scale, 7);
  channel.right = product(channel.right, channel.scale, 7);
}

}  // namespace reprise::akao
