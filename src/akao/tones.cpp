// Choosing a track's sound: instruments, key splits and drums.
#include "akao/controls.h"
#include "akao/sequencer.h"

namespace reprise::akao {
namespace {

using spu::Adsr;

constexpr int no_key = 255;

/// Overlaps and gaps between zones are settled by the direction of the melody.
int zone_index(const Song& song, int list, int key, bool rising) {
  const int last = count_zones(song, list) - 1;
  for (int index = 0; index < last; ++index) {
    const bool fits = rising ? key <= read_zone(song, list, index).high : key < read_zone(song, list, index + 1).low;
    if (fits) return index;
  }
  return std::max(last, 0);
}

}  // namespace

void Sequencer::load_instrument(Channel& channel, int number) const {
  const Articulation& instrument = (*bank_)[number];
  channel.tone = {number, instrument.start, instrument.loop, channel.tone.adsr};
  channel.tone.adsr.take(~channel.locked_adsr, instrument.adsr);
  channel.changes.sample = true;
  channel.changes.adsr |= ~channel.locked_adsr;
}

void Sequencer::switch_instrument(Channel& channel, int number) const {
  if (rules().instrument_retunes_held_note) {
    const std::uint32_t old_pitch = instrument_of(channel).pitches[0];
    const std::uint32_t new_pitch = (*bank_)[number].pitches[0];
    if (old_pitch != 0)
      channel.base = static_cast<int>(static_cast<std::uint32_t>(channel.base) * new_pitch / old_pitch);
    channel.changes.pitch = true;
  }
  if (rules().rates_lock) channel.locked_adsr = 0;
  leave_mode(channel, NoteMode::key_split);
  if (rules().instrument_ends_drums) leave_mode(channel, NoteMode::drums);
  load_instrument(channel, number);
}

void Sequencer::play_instrument(Channel& channel, int number) const {
  switch_instrument(channel, number);
  channel.overlay_voice = no_voice;
}

void Sequencer::play_instrument_loop(Channel& channel, int number) const {
  switch_instrument(channel, number);
  channel.tone.start = silent_stub;
}

void Sequencer::reset_envelope(Channel& channel) const {
  if (rules().rates_lock) channel.locked_adsr = 0;
  change_envelope(channel, ~0U, instrument_of(channel).adsr);
}

void Sequencer::restore_release(Channel& channel) const {
  channel.locked_adsr = 0;
  channel.tone.adsr.take(Adsr::release_rate.mask(), instrument_of(channel).adsr);
  channel.changes.adsr |= Adsr::release_rate.mask();
}

void Sequencer::start_drums(Channel& channel, const Instruction& instruction) const {
  const bool in_header = dialect().encoding.tables_in_header;
  if (in_header && song_->header.drums == 0) return;
  if (rules().rates_lock) channel.locked_adsr = 0;
  channel.mode = NoteMode::drums;
  channel.table = in_header ? song_->header.drums : instruction[Role::table];
  channel.drum_gain = channel.volume.value >> 16;
}

/// No zone is loaded until the next note.
void Sequencer::start_key_split(Channel& channel, const Instruction& instruction) const {
  const bool in_header = dialect().encoding.tables_in_header;
  if (in_header && song_->header.key_splits == 0) return;
  const std::optional<int> zones =
      in_header ? find_zone_list(*song_, instruction[Role::number]) : instruction[Role::zones];
  if (!zones) return leave_mode(channel, NoteMode::key_split);
  if (rules().rates_lock) channel.locked_adsr = 0;
  channel.mode = NoteMode::key_split;
  channel.table = *zones;
  channel.key = no_key;
}

void Sequencer::load_with_overrides(Channel& channel, int number, const Overrides& overrides) const {
  load_instrument(channel, number);
  Adsr adsr = (*bank_)[number].adsr;
  adsr.set(Adsr::attack_rate, overrides.attack_rate);
  adsr.set(Adsr::sustain_rate, overrides.sustain_rate);
  adsr.set(Adsr::release_rate, overrides.release_rate);
  set_sustain_mode(adsr, overrides.sustain_mode, rules());
  channel.tone.adsr.take(~channel.locked_adsr, adsr);
  if (rules().zones_have_levels) channel.scale = overrides.scale;
}

void Sequencer::choose_zone(Channel& channel, int key) const {
  if (key == channel.key) return;
  const bool fresh = channel.key == no_key;
  const bool rising = fresh || key > channel.key;
  const int index = zone_index(*song_, channel.table, key, rising);
  const KeyZone zone = read_zone(*song_, channel.table, index);
  if (rules().zones_cling && !fresh) {
    const int beyond = std::clamp(index + (rising ? 1 : -1), 0, std::max(0, count_zones(*song_, channel.table) - 1));
    const int held = channel.tone.instrument;
    if (held == zone.instrument || held == read_zone(*song_, channel.table, beyond).instrument) return;
  }
  load_with_overrides(channel, zone.instrument, zone.overrides);
}

/// Returns the key that the entry sounds.
int Sequencer::load_drum(int track, int key) {
  Channel& channel = channels_[track];
  const DrumEntry entry = read_drum(*song_, channel.table, key);
  const DrumForm form = dialect().encoding.drums;
  if (form == DrumForm::with_envelope) {
    load_with_overrides(channel, entry.instrument, entry.overrides);
  } else {
    if (entry.instrument != channel.tone.instrument) load_instrument(channel, entry.instrument);
    // The entry's volume is the top half of the track's. The drum gain has 14 bits.
    const std::int64_t gain = rules().volume_scales_drums ? 4 * channel.drum_gain : 1 << 16;
    channel.volume.move_to(wrap32(gain * entry.volume));
  }
  channel.pan.move_to(pan_word(rules(), entry.pan));
  if (form != DrumForm::plain) set_effect(track, reverb, entry.reverb);
  return entry.key;
}

}  // namespace reprise::akao
