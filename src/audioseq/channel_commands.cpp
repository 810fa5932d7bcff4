// The instructions of the channel level.
#include "audioseq/sequencer.h"
#include "audioseq/tables.h"

namespace reprise::audioseq {
namespace {

constexpr int no_entry = -1;  // as V, makes the table instructions do nothing

// What an operand is multiplied by.
constexpr int rate_unit = 32;
constexpr int depth_unit = 8;
constexpr int time_unit = 16;

int shifted(int value, int operand) {
  constexpr int to_the_right = 0x80;
  constexpr int keeps_sign = 0x40;
  constexpr int sign = 0x80;
  const int by = operand & 15;
  const int result = (operand & to_the_right) != 0 ? value >> by : value << by;
  return (operand & keeps_sign) != 0 ? (result & ~sign) | (value & sign) : result;
}

void set_bend(Channel& channel, float bend) {
  channel.bend = bend;
  channel.changes.ratio = true;
}

void set_volume(Channel& channel, float volume, float expression) {
  channel.volume = volume;
  channel.expression = expression;
  channel.changes.volume = true;
}

void set_pan(Channel& channel, int pan, int weight) {
  channel.pan = pan;
  channel.pan_weight = weight;
  channel.changes.pan = true;
}

void reset_effects(const ScriptRules& rules, Channel& channel) {
  channel.vibrato = {.rate = {}, .delay = channel.vibrato.delay};
  channel.bend = 1;  // with no notice of a change, so that held notes miss it
  if (!rules.reset_clears_tone) return;
  channel.filter = -1;
  channel.comb = {};
  channel.gain = channel.sustain = channel.velocity_spread = channel.sample_start = channel.sample_book = 0;
  channel.gate_spread = false;
}

void set_stereo_effects(const LevelRules& rules, Channel& channel, int operand) {
  const bool has_phase_byte = rules.phase == LevelRules::Phase::both_bytes;
  const int on_bit = has_phase_byte ? 0x80 : 1;
  channel.stereo_effects = (operand & on_bit) != 0;
  if (has_phase_byte) channel.phase = operand & ~on_bit;
}

}  // namespace

Sequencer::Step Sequencer::execute_in_channel(Place place, const Instruction& instruction) {
  Channel& channel = channels_[place.channel];
  const int value = channel.script.value;
  const auto entry = [&] { return word_at(channel.table + 2 * value); };
  switch (instruction.op()) {
    case Op::halt: channel.halted = true; return Step::yield;
    case Op::start_channel: start_channel(instruction.n, instruction); break;
    case Op::stop_channel: stop_channel((instruction.n + instruction[0]) % channel_count); break;
    case Op::table_call: return value != no_entry ? push(place, 0, entry()) : Step::next;
    case Op::table_jump:
      if (value != no_entry) channel.script.offset = entry();
      break;
    case Op::follow_table:
      if (value != no_entry) channel.table = entry();
      break;
    default:
      if (!set_pitch(channel, instruction) && !set_tone(channel, instruction) && !control_layer(place, instruction) &&
          !compute(place, instruction)) {
        set_role(channel, instruction);
      }
  }
  return Step::next;
}

bool Sequencer::control_layer(Place place, const Instruction& instruction) {
  Channel& channel = channels_[place.channel];
  const Place target{place.channel, instruction.n < layers_per_channel ? instruction.n : 0};
  const bool exists = instruction.n < layers_per_channel || dialect().scripts.wraps_layer_numbers;
  const Layer& layer = channel.layers[target.layer];
  const auto start = [&](int offset) {
    if (exists && !start_layer(target, offset, instruction))
      observer_->fault(place, Fault::no_layer, instruction.offset);
  };
  switch (instruction.op()) {
    case Op::start_layer: start(instruction[0]); break;
    case Op::start_table_layer:
      if (channel.script.value != no_entry) start(word_at(channel.table + 2 * channel.script.value));
      break;
    case Op::free_layer:
      if (exists) free_layer(target);
      break;
    case Op::test_layer:
      if (exists && layer.allocated) {
        channel.script.value = layer.script.running ? 0 : 1;
      } else if (dialect().scripts.tests_missing_layer) {
        channel.script.value = -1;
      }
      break;
    default: return false;
  }
  return true;
}

bool Sequencer::compute(Place place, const Instruction& instruction) {
  constexpr int words = 0x10000;
  Channel& channel = channels_[place.channel];
  const int value = channel.script.value;
  const int operand = instruction[0];
  const auto set_pointer = [&](int pointer) { channel.pointer = static_cast<std::uint16_t>(pointer); };
  const auto port = [&](int owner, int number) -> std::int8_t& {
    return channels_[owner].ports[number % (2 * port_count)];
  };
  switch (instruction.op()) {
    case Op::read_port:
      set_value(place, port(place.channel, instruction.n));
      if (instruction.n < dialect().scripts.channel_ports_cleared) port(place.channel, instruction.n) = -1;
      break;
    case Op::write_port: port(place.channel, instruction.n) = static_cast<std::int8_t>(value); break;
    case Op::subtract_port: set_value(place, value - port(place.channel, instruction.n)); break;
    case Op::read_channel_port: set_value(place, port(instruction.n, operand)); break;
    case Op::write_channel_port: port(instruction.n, operand) = static_cast<std::int8_t>(value); break;
    case Op::preload: port(place.channel, instruction.n % port_count) = 1; break;
    case Op::random: set_value(place, random_below(operand, 256)); break;
    case Op::shift: set_value(place, shifted(value, operand)); break;
    case Op::add_channel: set_value(place, value + place.channel); break;
    case Op::peek: set_value(place, byte_at(operand + value)); break;
    case Op::peek_table: set_value(place, byte_at(channel.table + value)); break;
    case Op::poke_by_channel: store(instruction[1] + place.channel, value + operand); break;
    case Op::table: channel.table = operand; break;
    case Op::table_from_pointer: channel.table = channel.pointer; break;
    case Op::load_pointer: set_pointer(operand); break;
    case Op::add_pointer: set_pointer(channel.pointer + operand); break;
    case Op::peek_pointer: set_pointer(word_at(operand + 2 * value)); break;
    case Op::pointer_from_table: set_pointer(word_at(channel.table + 2 * value)); break;
    case Op::random_pointer: set_pointer(random_below(operand, words)); break;
    case Op::random_pointer_from:
      if (random_) random_word_ = random_->next();
      set_pointer(random_below(operand, words) + instruction[1] + words / 2);
      break;
    case Op::poke_pointer:
      store(operand, channel.pointer >> 8);
      store(operand + 1, channel.pointer);
      break;
    default: return false;
  }
  return true;
}

bool Sequencer::set_pitch(Channel& channel, const Instruction& instruction) const {
  const int operand = instruction[0];
  VibratoSettings& vibrato = channel.vibrato;
  const auto ramp = [&](int unit) {
    return VibratoSettings::Ramp{unit * operand, unit * instruction[1], time_unit * instruction[2]};
  };
  switch (instruction.op()) {
    case Op::transpose: channel.transposition = operand; break;
    case Op::bend: set_bend(channel, tables::octave_bend[(operand + dialect().pitch.bend_centre) & 0xFF]); break;
    case Op::bend_fine: set_bend(channel, tables::fine_bend[operand + 128]); break;
    case Op::pitch_factor: set_bend(channel, static_cast<float>(operand) / 32768); break;
    case Op::vibrato_rate: vibrato.rate = {rate_unit * operand, rate_unit * operand, 0}; break;
    case Op::vibrato_depth: vibrato.depth = {0, depth_unit * operand, 0}; break;
    case Op::vibrato_rate_ramp: vibrato.rate = ramp(rate_unit); break;
    case Op::vibrato_depth_ramp: vibrato.depth = ramp(depth_unit); break;
    case Op::vibrato_delay: vibrato.delay = time_unit * operand; break;
    default: return false;
  }
  return true;
}

bool Sequencer::set_tone(Channel& channel, const Instruction& instruction) {
  const int operand = instruction[0];
  switch (instruction.op()) {
    case Op::volume: set_volume(channel, static_cast<float>(operand) / 127, channel.expression); break;
    case Op::expression: set_volume(channel, channel.volume, static_cast<float>(operand) / 128); break;
    case Op::pan: set_pan(channel, operand, channel.pan_weight); break;
    case Op::pan_weight: set_pan(channel, channel.pan, operand); break;
    case Op::reverb: channel.reverb = operand; break;
    case Op::reverb_bus: channel.reverb_bus = operand; break;
    case Op::envelope: channel.articulation.envelope = {.offset = operand}; break;
    case Op::release: channel.articulation.release = operand; break;
    case Op::sustain: channel.sustain = operand; break;
    case Op::gain: channel.gain = operand; break;
    case Op::filter: channel.filter = operand; break;
    case Op::filter_off: channel.filter = -1; break;
    case Op::filter_cutoffs: set_cutoffs(channel, instruction); break;
    case Op::comb: channel.comb = {operand, static_cast<std::int16_t>(instruction[1])}; break;
    case Op::sample_start: channel.sample_start = operand; break;
    case Op::sample_book: channel.sample_book = operand; break;
    case Op::random_velocity: channel.velocity_spread = operand; break;
    case Op::random_gate:
      channel.gate_spread = operand != 0;
      channel.gate_spread_offset = instruction.offset;
      break;
    case Op::reset_effects: reset_effects(dialect().scripts, channel); break;
    case Op::stereo_effects: set_stereo_effects(dialect().levels, channel, operand); break;
    default: return false;
  }
  return true;
}

void Sequencer::set_role(Channel& channel, const Instruction& instruction) {
  const int operand = instruction[0];
  const auto set_font = [&] {
    if (operand < std::ssize(fonts_)) channel.font = fonts_[fonts_.size() - 1 - operand];
  };
  std::array<int, max_operands> values = instruction.operands;
  switch (instruction.op()) {
    case Op::short_notes: channel.form = NoteForm::short_notes; break;
    case Op::long_notes: channel.form = NoteForm::long_notes; break;
    case Op::instrument: channel.instrument = select(channel.font, operand, channel.articulation); break;
    case Op::font: set_font(); break;
    case Op::font_instrument:
      set_font();
      channel.instrument = select(channel.font, instruction[1], channel.articulation);
      break;
    case Op::mute_flags:
      channel.mute_flags = operand;
      if (dialect().levels.mute_flags_refresh) channel.changes.volume = true;
      break;
    case Op::voice_policy: channel.voice_policy = operand; break;
    case Op::priority: channel.priority = instruction.n; break;
    case Op::priorities: set_priorities(channel, operand); break;
    case Op::parameters_at:
      for (int i = 0; i < max_operands; ++i) values[i] = byte_at(operand + i);
      [[fallthrough]];
    case Op::parameters: set_parameters(channel, values); break;
    default: break;
  }
}

void Sequencer::set_parameters(Channel& channel, const std::array<int, max_operands>& values) const {
  const auto [mute_flags, voice_policy, priorities, transposition, pan, pan_weight, reverb, reverb_bus] = values;
  channel.mute_flags = mute_flags;
  channel.voice_policy = voice_policy;
  set_priorities(channel, priorities);
  channel.transposition = static_cast<std::int8_t>(transposition);
  set_pan(channel, pan, pan_weight);
  channel.reverb = reverb;
  channel.reverb_bus = reverb_bus;
}

void Sequencer::set_priorities(Channel& channel, int operand) const {
  if (!dialect().scripts.splits_priority) {
    channel.priority = operand;
    return;
  }
  if ((operand & 15) != 0) channel.priority = operand & 15;
  if ((operand >> 4) != 0) channel.released_priority = operand >> 4;
}

void Sequencer::set_cutoffs(Channel& channel, const Instruction& instruction) {
  const int operand = instruction[0];
  if (dialect().scripts.filter_needs_taps) {
    if (channel.filter < 0) channel.script.offset = instruction.offset + 1;
    if (operand == 0) channel.filter = -1;
  }
  const auto taps = rsp::filter_taps(operand >> 4, operand & 15, dialect().filter_tables);
  if (channel.filter < 0 || !taps) return;
  for (int i = 0; i < std::ssize(*taps); ++i) {
    store(channel.filter + 2 * i, (*taps)[i] >> 8);
    store(channel.filter + 2 * i + 1, (*taps)[i]);
  }
}

std::optional<Selection> Sequencer::select(int font_number, int number, Articulation& articulation) const {
  using enum Slot::Kind;
  if (number >= first_wave_instrument) return Selection{number, {wave, number - first_wave_instrument}, font_number};
  if (number == drums_instrument) return Selection{number, {drum}, font_number};
  if (number == effects_instrument && dialect().has_effects()) return Selection{number, {effect}, font_number};
  const Font* font = song_->font(font_number);
  int slot = number;
  if (font != nullptr) {
    while (dialect().notes.falls_back && slot > 0 && font->instrument(slot) == nullptr) --slot;
    const FontInstrument* chosen = font->instrument(slot);
    if (chosen == nullptr) return std::nullopt;
    articulation = {{chosen->envelope}, chosen->release};
  }
  return Selection{number, {instrument, slot}, font_number};
}

}  // namespace reprise::audioseq
