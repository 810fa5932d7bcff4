// From a track's state to the volumes and pitch that a voice gets.
#include "akao/sequencer.h"
#include "akao/tables.h"

namespace reprise::akao {
namespace {

constexpr int level_bits = 7;  // of a factor that counts in 128ths
constexpr int pan_gain_bits = 15;
constexpr int music_volume = 127;  // the game's own fader, at rest

/// Pitch is linear, so an even swing in cents goes twice as far up as down.
int lopsided(int swing, LfoWaves waves) {
  if (waves == LfoWaves::computed) return swing < 0 ? swing >> 1 : swing;
  return swing < 0 ? swing : 2 * swing;
}

}  // namespace

void Sequencer::apply_wave(Channel& channel, LfoUnit unit, int wave) const {
  Lfo& lfo = channel.lfos[unit];
  const LfoWaves waves = rules().lfo_waves;
  const int wave_bits = waves == LfoWaves::computed ? 16 : 15;
  const int depth = lfo.depth.value >> byte_shift;
  int value = 0;
  if (unit == vibrato) {
    value = product(channel.vibrato_amplitude, wave, 16);
  } else if (unit == tremolo) {
    const auto amplitude = static_cast<std::int16_t>(product(channel.steady_level(), depth, level_bits));
    value = product(amplitude, wave, wave_bits);
  } else {
    value = product(depth, wave, wave_bits);
  }
  // A table's value is compared before it is doubled, so one that equals the doubled last one is missed.
  if (waves == LfoWaves::tables && value == lfo.output) return;
  lfo.output = static_cast<std::int16_t>(unit == vibrato ? lopsided(value, waves) : value);
  channel.changes.note(unit);
}

void Sequencer::refresh(int track, int passes) {
  Channel& channel = channels_[track];
  for (const LfoUnit unit : {vibrato, tremolo, autopan}) {
    Lfo& lfo = channel.lfos[unit];
    if (!lfo.on || lfo.delay_left > 0) continue;
    std::optional<int> wave;
    for (int pass = 0; pass < passes; ++pass) {
      const std::optional<int> next = rules().lfo_waves == LfoWaves::computed ? lfo.step_computed() : lfo.step_table();
      if (next) wave = next;
    }
    if (wave) apply_wave(channel, unit, *wave);
  }
  channel.changes.volume |= channel.volume_chain;
  channel.changes.pitch |= channel.pitch_chain;
  if (channel.changes.volume) compute_volume(track);
  if (channel.changes.pitch) {
    const std::int64_t base = channel.pitch_chain ? chained_pitch(track) : channel.base;
    channel.pitch = wrap32(base + channel.lfos[vibrato].output + (channel.bend.value >> bend_shift) + channel.detune);
  }
}

int Sequencer::chained_pitch(int track) const { return track == 0 ? 0 : channels_[track - 1].pitch & pitch_mask; }

void Sequencer::compute_volume(int track) {
  Channel& channel = channels_[track];
  const int steady = channel.volume_chain ? product(static_cast<std::int16_t>(2 * chained_pitch(track)),
                                                    channel.master.value >> byte_shift, level_bits)
                                          : channel.steady_level();
  channel.level = product(steady + channel.lfos[tremolo].output, music_volume, level_bits);
  const int pan = ((channel.pan.value >> byte_shift) + channel.lfos[autopan].output) & 0xFF;
  const auto [left, right] = pan_gains(pan, rules().pan_law);
  channel.left = product(channel.level, left, pan_gain_bits);
  channel.right = product(channel.level, right, pan_gain_bits);
  if (channel.scale == 0) return;
  channel.left = product(channel.left, channel.scale, level_bits);
  channel.right = product(channel.right, channel.scale, level_bits);
}

}  // namespace reprise::akao
