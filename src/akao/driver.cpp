#include "akao/driver.h"

#include <utility>

namespace reprise::akao {
namespace {

using spu::Register;

constexpr int volume_mask = 0x7FFF;
constexpr int taken = spu::Envelope::full;  // a voice at this level is never stolen

bool overlays(const Channel& channel) { return channel.overlay_voice != no_voice; }
/// An overlay takes precedence.
bool alternates(const Channel& channel) { return channel.alternate_voice != no_voice && !overlays(channel); }

spu::StereoGain share_of(const Channel& channel, int share, int shift) {
  return {product(channel.left, share, shift), product(channel.right, share, shift)};
}

}  // namespace

Driver::Driver(const Sequencer& sequencer, spu::Spu spu) : sequencer_(sequencer), spu_(std::move(spu)) {
  write(Register::main_volume, spu::full_volume);
}

void Driver::write(Register target, std::int64_t value, int voice) {
  const spu::Write entry{target, static_cast<std::uint32_t>(value), voice};
  spu_.write(entry);
  if (Observer* observer = sequencer_.observer()) observer->wrote(entry);
}

int Driver::interrupt() {
  const Dialect& dialect = sequencer_.dialect();
  ++interrupts_;
  if (rules().key_offs == Written::next_interrupt) write_key_offs();
  output_pass();
  sequencer_.advance();
  if (rules().effect_masks == Written::same_interrupt) write_effects();
  if (rules().key_offs == Written::same_interrupt) write_key_offs();
  if (sequencer_.requests.mute) mute();
  return static_cast<int>(frames_in(dialect, interrupts_) - frames_in(dialect, interrupts_ - 1));
}

void Driver::output_pass() {
  Requests& requests = sequencer_.requests;
  Levels levels{};
  if (rules().voice_choice == VoiceChoice::quietest && requests.key_on != 0) levels = read_levels();
  spu::VoiceMask struck = 0;
  for (const ChannelMask group : {sequencer_.priority(), ~sequencer_.priority()}) {
    for (const int track : Bits(sequencer_.live() & group)) {
      if (sequencer_.channel(track).sounding) struck |= serve(track, levels);
    }
  }
  requests.key_on = 0;
  write_song_registers();
  if (rules().effect_masks == Written::next_interrupt && (requests.effects || struck != 0)) {
    // The masks follow the voices that tracks hold now, so a tail left on an old voice loses its reverb.
    sequencer_.rebuild_effect_voices();
    requests.effects = true;
    write_effects();
  }
  if (struck != 0) write(Register::key_on, struck);
}

void Driver::write_song_registers() {
  Requests& requests = sequencer_.requests;
  if (requests.reverb_depth) write(Register::reverb_volume, sequencer_.reverb_depth() & 0xFFFF);
  if (requests.noise_clock) write(Register::noise_clock, sequencer_.noise_clock());
  requests.reverb_depth = requests.noise_clock = false;
}

void Driver::write_effects() {
  if (!sequencer_.requests.effects) return;
  sequencer_.requests.effects = false;
  write(Register::reverb, sequencer_.effect_voices(reverb));
  write(Register::noise, sequencer_.effect_voices(noise));
  write(Register::modulation, sequencer_.effect_voices(modulation));
}

void Driver::write_key_offs() {
  const spu::VoiceMask voices = sequencer_.voices_of(sequencer_.requests.key_off);
  sequencer_.requests.key_off = 0;
  if (voices != 0) write(Register::key_off, voices);
}

void Driver::mute() {
  sequencer_.requests.mute = false;
  for (int voice = 0; voice < spu::voice_count; ++voice) {
    write(Register::volume_left, 0, voice);
    write(Register::volume_right, 0, voice);
  }
}

/// Writes what has changed of a sounding track. Returns the voices to key on.
spu::VoiceMask Driver::serve(int track, Levels& levels) {
  sequencer_.refresh(track);
  Channel& channel = sequencer_.channel(track);
  const bool struck = has_bit(sequencer_.requests.key_on, track);
  if (!struck && !channel.changes.any()) return 0;
  if (struck) choose_voice(track, levels);
  if (channel.voice == no_voice) return 0;

  const int voice = alternates(channel) && channel.on_alternate ? channel.alternate_voice : channel.voice;
  spu::VoiceMask voices = 1U << voice;
  spu::StereoGain volume{channel.left, channel.right};
  if (overlays(channel)) {
    // The shares are in 256ths, so together the two voices have half the usual level (probe ff7/overlay).
    const int balance = channel.balance.value;
    write_voice(channel.overlay_voice, channel, channel.overlay_tone, share_of(channel, balance, 8 + byte_shift));
    volume = share_of(channel, full_level - (balance >> byte_shift), 8);
    set_bit(voices, channel.overlay_voice, channel.strikes_overlay);
  }
  write_voice(voice, channel, channel.tone, volume);
  channel.changes = {};
  if (!struck) return 0;
  for (const int each : Bits(voices)) last_channel_[each] = track;
  return voices;
}

/// For a struck note. A voice that may have played something else gets all its registers anew.
void Driver::choose_voice(int track, Levels& levels) {
  Channel& channel = sequencer_.channel(track);
  if (alternates(channel)) {
    channel.on_alternate = !channel.on_alternate;
    channel.changes = Changes::all();
  } else if (rules().voice_choice == VoiceChoice::quietest || track >= first_effect_track) {
    channel.voice = allocate(track, levels);
    channel.changes = Changes::all();
  }
}

void Driver::write_voice(int voice, const Channel& channel, const Tone& tone, spu::StereoGain volume) {
  const Changes& changes = channel.changes;
  if (changes.pitch) write(Register::pitch, channel.pitch & pitch_mask, voice);
  if (changes.volume) {
    write(Register::volume_left, volume.left & volume_mask, voice);
    write(Register::volume_right, volume.right & volume_mask, voice);
  }
  if (changes.sample) {
    write(Register::start, tone.start, voice);
    write(Register::repeat, tone.loop, voice);
  }
  if (changes.adsr != 0) {
    spu::Adsr adsr = spu_.voice(voice).registers.adsr;
    adsr.take(changes.adsr, tone.adsr);
    write(Register::adsr, adsr.bits, voice);
  }
}

std::optional<int> Driver::fixed_voice(int track) const {
  if (track >= first_effect_track) return spu::voice_count - channel_count + track;
  if (track < spu::voice_count && has_bit(sequencer_.song().header.fixed_voices, track)) return track;
  return std::nullopt;
}

Driver::Levels Driver::read_levels() {
  Levels levels{};
  for (int voice = 0; voice < spu::voice_count; ++voice) levels[voice] = spu_.voice(voice).level();
  for (const int track : Bits(sequencer_.live())) {
    if (const std::optional<int> voice = fixed_voice(track)) levels[*voice] = taken;
  }
  for (int voice = 0; voice < spu::voice_count; ++voice) {
    if (levels[voice] == 0) take_from_owner(voice);
  }
  return levels;
}

void Driver::take_from_owner(int voice) {
  Channel& owner = sequencer_.channel(last_channel_[voice]);
  if (owner.voice == voice) owner.voice = no_voice;
}

/// Whoever holds it; the lowest number among equals. Nothing if all are at full level.
std::optional<int> Driver::quietest_voice(int track, const Levels& levels) const {
  const int first = has_bit(sequencer_.priority(), track) ? 0 : sequencer_.reserved_voices();
  if (first >= spu::voice_count) return std::nullopt;
  const auto quietest = std::min_element(levels.data() + first, levels.data() + levels.size());
  if (*quietest == taken) return std::nullopt;
  return static_cast<int>(quietest - levels.data());
}

void Driver::report_shortage(int track, std::optional<int> voice) const {
  Observer* observer = sequencer_.observer();
  if (observer == nullptr) return;
  const int offset = sequencer_.channel(track).note_offset;
  if (!voice) return observer->fault(track, Fault::note_dropped, offset);
  const int last = last_channel_[*voice];
  const Channel& victim = sequencer_.channel(last);
  if (last != track && victim.voice == *voice && victim.sounding) observer->fault(track, Fault::voice_stolen, offset);
}

int Driver::allocate(int track, Levels& levels) {
  std::optional<int> voice = fixed_voice(track);
  if (!voice) voice = quietest_voice(track, levels);
  report_shortage(track, voice);
  if (!voice) return no_voice;
  if (rules().voice_choice == VoiceChoice::quietest) take_from_owner(*voice);
  levels[*voice] = taken;
  last_channel_[*voice] = track;
  return *voice;
}

}  // namespace reprise::akao
