// The instructions of the layer level, notes aside.
#include "audioseq/sequencer.h"
#include "audioseq/tables.h"

namespace reprise::audioseq {
namespace {

constexpr std::array default_velocities{12, 25, 38, 51, 57, 64, 71, 76, 83, 89, 96, 102, 109, 115, 121, 127};
constexpr std::array default_gates{229, 203, 177, 151, 139, 126, 113, 100, 87, 74, 61, 48, 36, 23, 10, 0};

}  // namespace

void Sequencer::run_layer(Place place) {
  Layer& layer = layer_at(place);
  if (layer.legato) {
    observer_->legato_goes_on(place);
  } else {
    key_off(place);
  }
  const int glide_mode = layer.portamento.mode & ~Layer::Portamento::share_of_note;
  if (glide_mode == 1 || glide_mode == 2) layer.portamento.mode = 0;  // these serve one note
  layer.has_changed = true;
  run_script(place);
}

Sequencer::Step Sequencer::execute_in_layer(Place place, const Instruction& instruction) {
  if (instruction.opcode->is_note()) return play(place, instruction);
  if (instruction.op() != Op::rest) {
    apply_to_layer(place, instruction);
    return Step::next;
  }
  const int ticks = std::max(instruction[0], dialect().scripts.shortest_rest);
  if (ticks == 0) return Step::next;
  key_off(place);
  script_at(place).wait = ticks;
  return Step::yield;
}

void Sequencer::apply_to_layer(Place place, const Instruction& instruction) {
  constexpr int no_bend = 128;
  Layer& layer = layer_at(place);
  const int operand = instruction[0];
  switch (instruction.op()) {
    case Op::velocity: layer.velocity = operand; break;
    case Op::gate: layer.gate = operand; break;
    case Op::table_velocity:
    case Op::table_gate: load_from_table(layer, instruction.op(), instruction.n); break;
    case Op::default_length: layer.default_length = operand; break;
    case Op::transpose: layer.transposition = static_cast<std::uint8_t>(operand); break;
    case Op::bend_fine: {
      const auto row = static_cast<std::uint8_t>(operand + no_bend);
      layer.bend = tables::fine_bend[row];
      if (!dialect().scripts.bend_falls_through) break;
      // The row is taken for an opcode.
      const Opcode& mistaken = Grammar{&dialect(), Level::layer}.opcode(row);
      load_from_table(layer, mistaken.op, row - mistaken.first);
      break;
    }
    case Op::legato:
    case Op::legato_off:
      layer.legato = instruction.op() == Op::legato;
      key_off(place);
      break;
    case Op::glide: {
      const int pitch =
          (instruction[1] + transposition_ + channels_[place.channel].transposition + layer.transposition) & 0xFF;
      layer.portamento = {operand, pitch < pitch_count ? pitch : 0, instruction[2], instruction.offset};
      break;
    }
    case Op::glide_off: layer.portamento.mode = 0; break;
    case Op::instrument: set_layer_instrument(place, operand); break;
    case Op::envelope: layer.articulation = {{.offset = operand}, instruction[1]}; break;
    case Op::release: layer.articulation.release = operand; break;
    case Op::pan: layer.pan = operand; break;
    case Op::keep_pan: layer.keeps_pan = true; break;
    case Op::phase: layer.phase = operand; break;
    case Op::unfollow: layer.unfollowed |= operand; break;
    default: break;
  }
}

void Sequencer::load_from_table(Layer& layer, Op op, int entry) const {
  if (op == Op::table_velocity)
    layer.velocity = velocity_table_ < 0 ? default_velocities[entry] : byte_at(velocity_table_ + entry);
  if (op == Op::table_gate) layer.gate = gate_table_ < 0 ? default_gates[entry] : byte_at(gate_table_ + entry);
}

void Sequencer::set_layer_instrument(Place place, int number) {
  constexpr int follow_channel = 0xFF;
  Channel& channel = channels_[place.channel];
  Layer& layer = channel.layers[place.layer];
  if (!dialect().notes.layer_chooses_freely && number >= drums_instrument) return;
  if (number == follow_channel) {
    layer.instrument.reset();
    layer.articulation.release = 0;
  } else {
    layer.instrument = select(channel.font, number, layer.articulation);
  }
}

void Sequencer::key_off(Place place) {
  Layer& layer = layer_at(place);
  if (layer.key_down) {
    observer_->key_off(place);
  } else {
    observer_->key_off_again(place);
  }
  layer.key_down = false;
}

}  // namespace reprise::audioseq
