// Choosing a track's sound: instruments, envelopes, key splits and drums.
#include "akao/sequencer.h"

namespace reprise::akao {
namespace {

using spu::Adsr;

constexpr int no_key = 255;
constexpr int exponential_attack = 5;
constexpr int exponential_release = 7;
constexpr std::uint32_t sustain_mode_bits = Adsr::sustain_falls.mask() | Adsr::sustain_exponential.mask();

/// Envelope instructions act on the overlay voice too.
void change_envelope(Channel& channel, std::uint32_t mask, Adsr from) {
  channel.tone.adsr.take(mask, from);
  channel.overlay_tone.adsr.take(mask, from);
  channel.changes.adsr |= mask;
}

void set_field(Channel& channel, Adsr::Field field, int value, bool lock = false) {
  Adsr adsr;
  adsr.set(field, value);
  change_envelope(channel, field.mask(), adsr);
  if (lock) channel.locked_adsr |= field.mask();
}

/// Overlaps and gaps between zones are settled by the direction of the melody.
int zone_index(const Song& song, int list, int key, bool rising) {
  const int last = count_zones(song, list) - 1;
  int index = 0;
  while (index < last &&
         (rising ? read_zone(song, list, index).high < key : read_zone(song, list, index + 1).low <= key))
    ++index;
  return index;
}

}  // namespace

void Sequencer::execute_sound(Channel& channel, const Instruction& instruction) const {
  const int value = instruction.values[0];
  const bool locks = dialect().late();
  switch (instruction.op) {
    case Op::instrument:
    case Op::instrument_loop: return change_instrument(channel, instruction);
    case Op::drums:
    case Op::key_split: return select_table(channel, instruction);
    case Op::drums_off:
      if (channel.mode == NoteMode::drums) channel.mode = NoteMode::plain;
      channel.scale = 0;
      break;
    case Op::attack: return set_field(channel, Adsr::attack_rate, value, locks);
    case Op::decay_sustain: set_field(channel, Adsr::sustain_level, instruction.values[1]); [[fallthrough]];
    case Op::decay: return set_field(channel, Adsr::decay_rate, value);
    case Op::sustain_level: return set_field(channel, Adsr::sustain_level, value);
    case Op::sustain_rate: return set_field(channel, Adsr::sustain_rate, value, locks);
    case Op::release: return set_field(channel, Adsr::release_rate, value, locks);
    case Op::attack_mode:
      return set_field(channel, Adsr::attack_exponential, static_cast<int>(value == exponential_attack));
    case Op::release_mode:
      return set_field(channel, Adsr::release_exponential, static_cast<int>(value == exponential_release));
    case Op::sustain_mode: {
      Adsr adsr;
      set_sustain_mode(adsr, value, dialect().rules);
      return change_envelope(channel, sustain_mode_bits, adsr);
    }
    case Op::envelope_reset:
      if (locks) channel.locked_adsr = 0;
      return change_envelope(channel, ~0U, instrument_of(channel).adsr);
    case Op::hold_release: return set_field(channel, Adsr::release_rate, value, true);
    default: return restore_release(channel);
  }
}

void Sequencer::load_instrument(Channel& channel, int number) const {
  const Articulation& instrument = (*bank_)[number];
  channel.tone = {number, instrument.start, instrument.loop, channel.tone.adsr};
  channel.tone.adsr.take(~channel.locked_adsr, instrument.adsr);
  channel.changes.sample = true;
  channel.changes.adsr |= ~channel.locked_adsr;
}

void Sequencer::change_instrument(Channel& channel, const Instruction& instruction) const {
  const int number = instruction.values[0];
  if (dialect().rules == Rules::ff7) {
    // A held note keeps its key: its pitch is rescaled to the new sample.
    if (const std::uint32_t old_pitch = instrument_of(channel).pitches[0]; old_pitch != 0) {
      channel.base =
          static_cast<int>(static_cast<std::uint32_t>(channel.base) * (*bank_)[number].pitches[0] / old_pitch);
    }
    channel.changes.pitch = true;
    if (instruction.op == Op::instrument) channel.overlay_voice = no_voice;
  }
  if (dialect().late()) channel.locked_adsr = channel.scale = 0;
  if (dialect().late() || channel.mode == NoteMode::key_split) channel.mode = NoteMode::plain;
  load_instrument(channel, number);
  if (instruction.op == Op::instrument_loop) channel.tone.start = silent_stub;
}

void Sequencer::restore_release(Channel& channel) const {
  channel.locked_adsr = 0;
  channel.tone.adsr.take(Adsr::release_rate.mask(), instrument_of(channel).adsr);
  channel.changes.adsr |= Adsr::release_rate.mask();
}

void Sequencer::select_table(Channel& channel, const Instruction& instruction) const {
  const bool drums = instruction.op == Op::drums;
  std::optional<int> table = instruction.values[0];
  if (dialect().late()) {
    if ((drums ? song_->header.drums : song_->header.key_splits) == 0) return;
    table = drums ? song_->header.drums : find_zone_list(*song_, instruction.values[0]);
    if (table) channel.locked_adsr = 0;
  }
  if (!table) {
    if (channel.mode == NoteMode::key_split) channel.mode = NoteMode::plain;
    channel.scale = 0;
    return;
  }
  channel.mode = drums ? NoteMode::drums : NoteMode::key_split;
  channel.table = *table;
  if (drums) {
    channel.drum_gain = channel.volume.value >> 16;
  } else {
    channel.key = no_key;
  }
}

void Sequencer::load_with_overrides(Channel& channel, int number, const Overrides& overrides) const {
  load_instrument(channel, number);
  Adsr adsr = (*bank_)[number].adsr;
  adsr.set(Adsr::attack_rate, overrides.attack_rate);
  adsr.set(Adsr::sustain_rate, overrides.sustain_rate);
  adsr.set(Adsr::release_rate, overrides.release_rate);
  set_sustain_mode(adsr, overrides.sustain_mode, dialect().rules);
  channel.tone.adsr.take(~channel.locked_adsr, adsr);
  if (dialect().late()) channel.scale = overrides.scale;
}

void Sequencer::choose_zone(Channel& channel, int key) const {
  if (key == channel.key) return;
  const bool fresh = channel.key == no_key;
  const bool rising = fresh || key > channel.key;
  const int index = zone_index(*song_, channel.table, key, rising);
  const KeyZone zone = read_zone(*song_, channel.table, index);
  if (!dialect().late() && !fresh) {
    // Parasite Eve clings to its instrument, even if that is the next zone's.
    const int beyond = std::clamp(index + (rising ? 1 : -1), 0, std::max(0, count_zones(*song_, channel.table) - 1));
    const int held = channel.tone.instrument;
    if (held == zone.instrument || held == read_zone(*song_, channel.table, beyond).instrument) return;
  }
  load_with_overrides(channel, zone.instrument, zone.overrides);
}

int Sequencer::load_drum(int track, int key) {
  Channel& channel = channels_[track];
  const DrumEntry entry = read_drum(*song_, channel.table, key);
  if (dialect().late()) {
    load_with_overrides(channel, entry.instrument, entry.overrides);
  } else {
    if (entry.instrument != channel.tone.instrument) load_instrument(channel, entry.instrument);
    const std::int64_t gain = dialect().rules == Rules::pe ? 4 * channel.drum_gain : 0x10000;
    channel.volume.value = wrap32(gain * entry.volume);
  }
  channel.pan.value = pan_word(entry.pan);
  if (dialect().layout != Layout::early) set_effect(track, reverb, entry.reverb);
  return entry.key;
}

}  // namespace reprise::akao
