// The instructions of the layer level, notes aside.
#include "audioseq/sequencer.h"
#include "audioseq/tables.h"

namespace reprise::audioseq {
namespace {

constexpr std::array default_velocities{12, 25, 38, 51, 57, 64, 71, 76, 83, 89, 96, 102, 109, 115, 121, 127};
constexpr std::array default_gates{229, 203, 177, 151, 139, 126, 113, 100, 87, 74, 61, 48, 36, 23, 10, 0};

}  // namespace

void Sequencer::run_layer(Place place) {
  constexpr int last_single_glide = 2;
  Layer& layer = channels_[place.channel].layers[place.layer];
  if (!layer.legato) key_off(place);
  if ((layer.portamento.mode & 0x7F) <= last_single_glide) layer.portamento.mode = 0;
  run_script(place);
}

Sequencer::Step Sequencer::execute_in_layer(Place place, const Instruction& instruction) {
  if (instruction.opcode->is_note()) {
    play(place, instruction);
    return Step::yield;
  }
  if (instruction.op() != Op::rest) {
    apply_to_layer(place, instruction);
    return Step::next;
  }
  key_off(place);
  script_at(place).wait = instruction[0];
  return instruction[0] == 0 && dialect().is_mm() ? Step::next : Step::yield;
}

void Sequencer::apply_to_layer(Place place, const Instruction& instruction) {
  Layer& layer = channels_[place.channel].layers[place.layer];
  const int operand = instruction[0];
  const auto from_table = [&](int table, const auto& defaults) {
    return table < 0 ? defaults[instruction.n] : byte_at(table + instruction.n);
  };
  switch (instruction.op()) {
    case Op::velocity: layer.velocity = operand; break;
    case Op::gate: layer.gate = operand; break;
    case Op::table_velocity: layer.velocity = from_table(velocity_table_, default_velocities); break;
    case Op::table_gate: layer.gate = from_table(gate_table_, default_gates); break;
    case Op::default_length: layer.default_length = operand; break;
    case Op::transpose: layer.transposition = static_cast<std::uint8_t>(operand); break;
    case Op::bend_fine: layer.bend = tables::fine_bend[operand + 128]; break;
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

void Sequencer::set_layer_instrument(Place place, int number) {
  constexpr int follow_channel = 0xFF;
  Channel& channel = channels_[place.channel];
  Layer& layer = channel.layers[place.layer];
  if (!dialect().zelda() && number >= drums_instrument) return;
  if (number == follow_channel) {
    layer.instrument.reset();
    layer.articulation.release = 0;
  } else {
    layer.instrument = select(channel.font, number, layer.articulation);
  }
}

void Sequencer::key_off(Place place) {
  Layer& layer = channels_[place.channel].layers[place.layer];
  if (layer.key_down) observer_->key_off(place);
  layer.key_down = false;
}

}  // namespace reprise::audioseq
