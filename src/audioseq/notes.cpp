// From a note instruction to a sound, a pitch ratio and a length.
#include "audioseq/sequencer.h"
#include "audioseq/tables.h"

namespace reprise::audioseq {
namespace {

enum class GlideMode : std::uint8_t { off, once_to_note, once_from_note, to_note, from_note, from_last_note };

/// Higher notes use a block of the wave with more cycles, which keeps the ratio low.
void choose_wave_block(Note& note, float highest_ratio, bool zelda) {
  constexpr std::array corrections{1.0465F, 0.52325F, 0.26263F, 0.13081F};
  constexpr std::array zelda_limits{0.99999F, 1.99999F, 3.99999F};
  constexpr std::array mario_limits{1.0F, 2.0F, 4.0F};
  const auto& limits = zelda ? zelda_limits : mario_limits;
  note.wave_block = static_cast<int>(std::ranges::upper_bound(limits, highest_ratio) - limits.begin());
  note.ratio *= corrections[note.wave_block];
}

}  // namespace

void Sequencer::play(Place place, const Instruction& instruction) {
  const Channel& channel = channels_[place.channel];
  Layer& layer = channels_[place.channel].layers[place.layer];
  Note& note = layer.note;
  read_note(place, instruction);
  layer.script.wait = note.length;
  if (channel.gate_spread && channel.velocity_spread == 0)
    observer_->fault(place, Fault::gate_divides_by_zero, channel.gate_spread_offset);
  const int muting = mute::cut_notes | (dialect().zelda() ? mute::no_new_notes : 0);
  const bool is_silenced = channel.muted || is_muted(channel, muting);
  const std::optional<Fault> fault = is_silenced ? std::nullopt : resolve(place, instruction.n);
  if (fault) observer_->fault(place, *fault, instruction.offset);
  if (fault || is_silenced) {
    key_off(place);
    return;
  }
  if (dialect().has_effects() && dialect().game != Game::other && note.glide.speed != 0 && layer.portamento.time == 0)
    observer_->fault(place, Fault::glide_divides_by_zero, layer.portamento.offset);
  if (note.length == 0) layer.script.wait = note.length = dialect().zelda() ? natural_length(note) : 1;
  note.gate = note.length - layer.silent_ticks;
  layer.channel_bend = channel.bend;
  observer_->note_on(place, note);
  layer.key_down = true;
}

void Sequencer::read_note(Place place, const Instruction& instruction) {
  const Channel& channel = channels_[place.channel];
  Layer& layer = channels_[place.channel].layers[place.layer];
  const Op op = instruction.op();
  const bool is_long = channel.form == NoteForm::long_notes;
  const bool has_length = op == Op::note_dvg || (op == Op::note_dv && is_long);
  if (has_length) layer.last_length = instruction[0];
  if (is_long) {
    const int first = has_length ? 1 : 0;
    layer.velocity = dialect().zelda() ? std::min(instruction[first], top_velocity) : instruction[first];
    layer.gate = op == Op::note_dv ? 0 : instruction[first + 1];
  }
  const int length = op == Op::note_dv && !is_long ? layer.default_length : layer.last_length;
  layer.note = {.velocity = layer.velocity,
                .written_length = length,
                .length = length,
                .legato = layer.legato,
                .loudness = static_cast<float>(layer.velocity * layer.velocity) / (top_velocity * top_velocity)};
  layer.silent_ticks = (layer.gate * length) >> 8;
  if (channel.velocity_spread != 0) spread(channel, layer);
}

/// The gate's spread also takes its size from the velocity's.
void Sequencer::spread(const Channel& channel, Layer& layer) const {
  const int percent = random_below(channel.velocity_spread, 1);
  const auto signed_by = [&](int bit) { return has_bit(random_word_, bit) ? -percent : percent; };
  Note& note = layer.note;
  note.loudness = std::clamp(note.loudness + note.loudness * static_cast<float>(signed_by(15)) / 100, 0.0F, 1.0F);
  if (channel.gate_spread)
    layer.silent_ticks = std::clamp(layer.silent_ticks + layer.silent_ticks * signed_by(14) / 100, 0, note.length);
}

std::optional<Fault> Sequencer::resolve(Place place, int written_pitch) {
  const Channel& channel = channels_[place.channel];
  Layer& layer = channels_[place.channel].layers[place.layer];
  // In Mario a layer's own instrument counts only while its channel has one, and that is not the drums.
  const bool may_choose = dialect().zelda() || (channel.instrument && channel.instrument->number != drums_instrument);
  const std::optional<Selection>& selection = layer.instrument && may_choose ? layer.instrument : channel.instrument;
  if (!selection) return Fault::no_instrument;
  Note& note = layer.note;
  note.instrument = selection->number;
  note.slot = selection->slot;
  note.font = selection->font;
  note.pitch = written_pitch + channel.transposition + layer.transposition;
  if (note.slot.kind == Slot::Kind::drum || note.slot.kind == Slot::Kind::effect) {
    note.pitch = note.slot.kind == Slot::Kind::drum ? note.pitch & 0xFF : written_pitch + 64 * layer.transposition;
    return resolve_fixed_pitch(place);
  }
  note.pitch = (note.pitch + transposition_) & 0xFF;
  if (note.pitch >= pitch_count) return Fault::pitch_out_of_range;
  resolve_melodic(layer);
  const bool lacks_sound = note.slot.kind == Slot::Kind::instrument && note.sound == nullptr;
  return lacks_sound && song_->font(note.font) != nullptr ? std::optional(Fault::empty_slot) : std::nullopt;
}

std::optional<Fault> Sequencer::resolve_fixed_pitch(Place place) {
  Layer& layer = channels_[place.channel].layers[place.layer];
  Note& note = layer.note;
  note.font = channels_[place.channel].font;
  note.slot.number = note.pitch;
  note.ratio = note.interval = layer.bend;
  const Font* font = song_->font(note.font);
  if (font == nullptr) return std::nullopt;
  if (!dialect().zelda()) note.slot.number = std::min(note.pitch, static_cast<int>(font->drums.size()) - 1);
  note.sound = font->sound(note.slot, 0);
  if (note.sound == nullptr) return Fault::empty_slot;
  note.ratio *= note.sound->tuning;
  if (note.slot.kind == Slot::Kind::drum) {
    const Drum& drum = *font->drum(note.slot.number);
    layer.articulation = {{drum.envelope}, drum.release};
    if (!layer.keeps_pan) layer.pan = drum.pan;
  }
  return std::nullopt;
}

void Sequencer::resolve_melodic(Layer& layer) const {
  using enum GlideMode;
  Note& note = layer.note;
  const auto mode = static_cast<GlideMode>(layer.portamento.mode & 0x7F);
  const int other = mode != off && mode <= from_last_note ? layer.portamento.pitch : note.pitch;
  const bool starts_on_note = mode == once_from_note || mode == from_note;
  if (const Font* font = song_->font(note.font)) note.sound = font->sound(note.slot, std::max(note.pitch, other));

  const auto& pitches = dialect().zelda() ? tables::zelda_pitch : tables::mario_pitch;
  const float tuning = note.sound != nullptr ? note.sound->tuning : 1;
  const float first = pitches[starts_on_note ? note.pitch : other];
  const float last = pitches[starts_on_note ? other : note.pitch];
  note.interval = first * layer.bend;
  note.ratio = first * tuning * layer.bend;
  if (mode != off) note.glide = {last * tuning / (first * tuning) - 1, glide_speed(layer)};
  if (mode == from_last_note) layer.portamento.pitch = note.pitch;
  if (note.slot.kind != Slot::Kind::wave) return;
  choose_wave_block(note, note.ratio * (dialect().zelda() ? 1 + std::max(note.glide.extent, 0.0F) : 1),
                    dialect().zelda());
}

/// The console divides by zero where these divisors are held at 1.
float Sequencer::glide_speed(const Layer& layer) const {
  const bool is_share_of_note = (layer.portamento.mode & 0x80) != 0;
  const int time = std::max(layer.portamento.time, 1);
  const int length = std::max(layer.note.length, 1);
  if (!dialect().zelda()) {
    if (!is_share_of_note) return 127.0F / static_cast<float>(time);
    return 32512.0F * static_cast<float>(tempo_) /
           (static_cast<float>(length * timing_.tick_threshold) * static_cast<float>(time));
  }
  const int speed = is_share_of_note ? tempo_ * 32768 / timing_.tick_threshold * 256 / (length * time)
                                     : 131072 / (time * timing_.updates_per_field);
  return static_cast<float>(std::clamp(speed, 1, INT16_MAX)) / 256;
}

/// The ticks that a note's sample takes to play.
int Sequencer::natural_length(const Note& note) const {
  if (note.sound == nullptr) return 1;
  const int updates_a_second = (timing_.pal ? 50 : 60) * timing_.updates_per_field;
  const float frames_a_second = timing_.pal ? 31995 : 32006;
  const float ticks = note.sound->natural_frames / note.interval * static_cast<float>(tempo_ * updates_a_second) /
                      (frames_a_second * static_cast<float>(timing_.tick_threshold));
  return 1 + static_cast<int>(std::min(ticks, static_cast<float>(max_var - 1)));
}

}  // namespace reprise::audioseq
