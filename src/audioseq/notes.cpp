// From a note instruction to a sound, a pitch ratio and a length.
#include "audioseq/sequencer.h"
#include "audioseq/tables.h"
#include "audioseq/waves.h"

namespace reprise::audioseq {
namespace {

enum class GlideMode : std::uint8_t { off, once_to_note, once_from_note, to_note, from_note, from_last_note };

constexpr int effects_per_transposition = 64;

/// The pitches that a note glides from and to, given the `other` that its `portamento` names.
std::pair<int, int> ends_of_glide(const PitchRules& rules, GlideMode mode, int pitch, int other) {
  switch (mode) {
    case GlideMode::once_to_note:
    case GlideMode::to_note:
    case GlideMode::from_last_note: return {other, pitch};
    case GlideMode::once_from_note:
    case GlideMode::from_note: return {pitch, rules.glides_from_note ? other : pitch};
    default: return {pitch, pitch};
  }
}

}  // namespace

Sequencer::Step Sequencer::play(Place place, const Instruction& instruction) {
  const Channel& channel = channels_[place.channel];
  Note note = read_note(place, instruction);
  script_at(place).wait = note.length;
  if (channel.muted || is_muted(channel, dialect().mute.blocking_flags)) {
    if (note.length == 0 && dialect().scripts.shortest_rest == 0) return Step::next;
    key_off(place);
  } else if (const std::optional<Fault> fault = resolve(place, instruction.n, note)) {
    skip_note(place, *fault, note);
  } else {
    start_note(place, note);
  }
  return Step::yield;
}

Note Sequencer::read_note(Place place, const Instruction& instruction) {
  Layer& layer = layer_at(place);
  const Op op = instruction.op();
  const bool is_long = channels_[place.channel].form == NoteForm::long_notes;
  const bool has_length = op == Op::note_dvg || (op == Op::note_dv && is_long);
  if (has_length) layer.last_length = instruction[0];
  if (is_long) {
    const int first = has_length ? 1 : 0;
    layer.velocity = dialect().notes.caps_velocity ? std::min(instruction[first], top_velocity) : instruction[first];
    layer.gate = op == Op::note_dv ? 0 : instruction[first + 1];
  }
  const int length = op == Op::note_dv && !is_long ? layer.default_length : layer.last_length;
  const auto square = static_cast<float>(layer.velocity * layer.velocity);
  Note note{.velocity = layer.velocity,
            .written_length = length,
            .length = length,
            .legato = layer.legato,
            .loudness = square / (top_velocity * top_velocity)};
  layer.silent_ticks = (layer.gate * length) >> 8;
  spread(place, note);
  layer.velocity_factor = dialect().levels.squares_volume() ? note.loudness : square;
  return note;
}

/// `randvel` and `randgate`. The gate's spread takes its size from the velocity's, by mistake.
void Sequencer::spread(Place place, Note& note) {
  constexpr int softer_bit = 15;
  constexpr int longer_bit = 14;
  const Channel& channel = channels_[place.channel];
  if (channel.velocity_spread == 0) {
    if (channel.gate_spread) observer_->fault(place, Fault::gate_divides_by_zero, channel.gate_spread_offset);
    return;
  }
  const int percent = random_below(channel.velocity_spread, 1);
  const auto signed_by = [&](int bit) { return has_bit(random_word_, bit) ? -percent : percent; };
  const float change = note.loudness * static_cast<float>(signed_by(softer_bit)) / 100;
  note.loudness = std::clamp(note.loudness + change, 0.0F, 1.0F);
  if (!channel.gate_spread) return;
  int& silent_ticks = layer_at(place).silent_ticks;
  silent_ticks = std::clamp(silent_ticks + silent_ticks * signed_by(longer_bit) / 100, 0, note.length);
}

std::optional<Selection> Sequencer::selection_of(Place place) const {
  const NoteRules& rules = dialect().notes;
  const std::optional<Selection>& channels = channels_[place.channel].instrument;
  const bool may_choose = rules.layer_chooses_freely || (channels && channels->number != drums_instrument);
  if (layer(place).instrument && may_choose) return layer(place).instrument;
  if (!channels && rules.no_instrument == NoteRules::NoInstrument::plays_drums)
    return Selection{drums_instrument, {Slot::Kind::drum}};
  return channels;
}

std::optional<Fault> Sequencer::resolve(Place place, int written_pitch, Note& note) {
  const std::optional<Selection> selection = selection_of(place);
  if (!selection) return Fault::no_instrument;
  note.instrument = selection->number;
  note.slot = selection->slot;
  note.font = selection->font;
  const int own_transposition = layer(place).transposition;
  const int transposed = written_pitch + channels_[place.channel].transposition + own_transposition;
  if (note.slot.kind == Slot::Kind::drum) {
    note.pitch = transposed & 0xFF;
    return resolve_fixed_pitch(place, note);
  }
  if (note.slot.kind == Slot::Kind::effect) {
    note.pitch = written_pitch + effects_per_transposition * own_transposition;
    return resolve_fixed_pitch(place, note);
  }
  note.pitch = (transposed + transposition_) & 0xFF;
  return note.pitch < pitch_count ? resolve_melodic(place, note) : Fault::pitch_out_of_range;
}

std::optional<Fault> Sequencer::resolve_fixed_pitch(Place place, Note& note) {
  Layer& layer = layer_at(place);
  note.font = channels_[place.channel].font;
  note.slot.number = note.pitch;
  note.ratio = note.interval = layer.bend;
  // It works out no glide, but repeats the layer's last. [glide-drums]
  if (layer.portamento.mode != 0) {
    note.glide = layer.last_glide;
    note.glide.is_on = true;
  }
  const Font* font = song_->font(note.font);
  if (font == nullptr) return std::nullopt;
  if (dialect().notes.falls_back) note.slot.number = std::min(note.pitch, static_cast<int>(font->drums.size()) - 1);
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

std::optional<Fault> Sequencer::resolve_melodic(Place place, Note& note) {
  Layer& layer = layer_at(place);
  Layer::Portamento& portamento = layer.portamento;
  const int other = portamento.mode != 0 ? portamento.pitch : note.pitch;
  if (note.slot.kind == Slot::Kind::instrument) {
    const Font* font = song_->font(note.font);
    if (font != nullptr) note.sound = font->sound(note.slot, std::max(note.pitch, other));
    if (font != nullptr && note.sound == nullptr) return Fault::empty_slot;
    note.can_tie = note.sound == layer.note.sound && note.slot == layer.note.slot;
  }
  const auto mode = static_cast<GlideMode>(portamento.mode & ~Layer::Portamento::share_of_note);
  const auto [first, last] = ends_of_glide(dialect().pitch, mode, note.pitch, other);
  const auto& ratios = tables::pitch_ratios(dialect().pitch);
  const float tuning = note.sound != nullptr ? note.sound->tuning : 1;
  note.interval = ratios[first] * layer.bend;
  note.ratio = ratios[first] * tuning * layer.bend;
  if (portamento.mode != 0)
    note.glide = {.extent = ratios[last] * tuning / (ratios[first] * tuning) - 1, .is_on = true};
  if (mode == GlideMode::from_last_note) portamento.pitch = note.pitch;
  return std::nullopt;
}

/// The note takes its time all the same. What it does to the note before it matters only in legato.
void Sequencer::skip_note(Place place, Fault fault, const Note& note) {
  const NoteRules& rules = dialect().notes;
  Layer& layer = layer_at(place);
  layer.missing = note.slot;
  observer_->fault(place, fault, layer.script.last_offset);
  if (fault == Fault::no_instrument && rules.no_instrument == NoteRules::NoInstrument::is_skipped) return;
  if (note.slot.kind == Slot::Kind::drum && rules.empty_drum_is_skipped) {
    layer.silent_ticks = 0;
    return;
  }
  key_off(place);
}

void Sequencer::start_note(Place place, Note& note) {
  Layer& layer = layer_at(place);
  if (note.length == 0 && dialect().notes.has_natural_length) note.length = natural_length(note);
  const bool is_melodic = note.slot.kind == Slot::Kind::instrument || note.slot.kind == Slot::Kind::wave;
  if (is_melodic && note.glide.is_on) {
    note.glide.speed = glide_speed(place, note.length);
    layer.last_glide = note.glide;
  }
  note.length = std::max(note.length, 1);
  note.gate = note.length - layer.silent_ticks;
  layer.script.wait = note.length;
  layer.ratio = note.ratio;
  if (note.slot.kind == Slot::Kind::wave) {
    const WaveBlock block = block_for(dialect().waves, note.slot.number, note.ratio, note.glide.extent);
    note.wave_block = block.number;
    note.ratio *= block.correction;
  }
  layer.note = note;
  observer_->note_on(place, layer.note);
  layer.key_down = true;
}

/// In steps for each update, of which a glide has 127.
float Sequencer::glide_speed(Place place, int length) const {
  constexpr float steps = 127;
  constexpr int whole_note = 256;  // as a share
  const Layer::Portamento& portamento = layer(place).portamento;
  const bool is_share = (portamento.mode & Layer::Portamento::share_of_note) != 0;
  if (dialect().pitch.glide_speed == PitchRules::GlideSpeed::real) {
    // Dividing by zero gives an infinite speed here, and the game goes on.
    if (portamento.time == 0 || (is_share && length == 0)) return steps;
    const auto time = static_cast<float>(portamento.time);
    if (!is_share) return steps / time;
    return steps * whole_note * static_cast<float>(tempo_) /
           (static_cast<float>(length) * static_cast<float>(timing_.tick_threshold) * time);
  }
  // These count in 256ths of a step, and take a glide for 128 steps.
  constexpr int fine_steps = 128 * 256;
  constexpr int times_per_field = 4;
  if (portamento.time == 0) observer_->fault(place, Fault::glide_divides_by_zero, portamento.offset);
  const int time = std::max(portamento.time, 1);
  const int speed = is_share ? tempo_ * fine_steps / timing_.tick_threshold * whole_note / (length * time)
                             : fine_steps * times_per_field / (time * timing_.updates_per_field);
  return static_cast<float>(std::clamp(speed, 1, INT16_MAX)) / 256;
}

/// The ticks that a note's sample takes to play.
int Sequencer::natural_length(const Note& note) const {
  if (note.sound == nullptr) return 1;
  const int updates_a_second = timing_.fields_per_second() * timing_.updates_per_field;
  const float ticks = note.sound->natural_frames / note.interval * static_cast<float>(tempo_ * updates_a_second) /
                      (static_cast<float>(timing_.true_rate()) * static_cast<float>(timing_.tick_threshold));
  return 1 + static_cast<int>(std::min(ticks, static_cast<float>(max_var - 1)));
}

}  // namespace reprise::audioseq
