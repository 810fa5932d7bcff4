// What the three levels share: fetching, control flow, the register and the sequence's memory.
#include "audioseq/sequencer.h"
#include "base/limits.h"
#include "base/mutation.h"
#include "base/reader.h"

namespace reprise::audioseq {
namespace {

/// The likeliest cause of a script that spins.
bool jumps_back(const Instruction& instruction) {
  return instruction.opcode->target == Target::code && instruction.op() != Op::call &&
         instruction.address() <= instruction.offset;
}

}  // namespace

Script& Sequencer::script_at(Place place) {
  if (place.channel < 0) return script_;
  Channel& channel = channels_[place.channel];
  return place.layer < 0 ? channel.script : channel.layers[place.layer].script;
}

void Sequencer::run_script(Place place) {
  Script& script = script_at(place);
  const NoteForm form = place.layer >= 0 ? channels_[place.channel].form : NoteForm::long_notes;
  const Grammar grammar{song_->dialect, place.level(), form};
  if (!dialect().scripts.keeps_value) script.value = 0;
  const std::int64_t step_limit = steps_ + limits::steps_without_wait;
  while (script.running) {
    const bool starts_inside = script.offset >= 0 && script.offset < std::ssize(memory());
    if (starts_inside) script.last_offset = script.offset;
    const Instruction instruction = starts_inside ? grammar.decode(memory(), script.offset) : Instruction{};
    if (!starts_inside || instruction.end() > std::ssize(memory())) {
      fault(place, Fault::left_the_song);
      continue;
    }
    ++steps_;
    if (steps_ > step_limit && (jumps_back(instruction) || steps_ > step_limit + limits::steps_without_wait)) {
      fault(place, Fault::spins);
    } else {
      observer_->executing(place, instruction);
      script.offset = instruction.end();
      if (execute(place, instruction) == Step::yield) return;
    }
  }
}

Sequencer::Step Sequencer::execute(Place place, const Instruction& instruction) {
  Script& script = script_at(place);
  const auto jump_if = [&](bool condition) {
    if (condition) script.offset = instruction[0];
  };
  if (instruction.opcode->is_idle_in(dialect())) return Step::next;
  if (is_switched_off(name_of(place.level()), instruction.opcode->name)) return Step::next;
  switch (instruction.op()) {
    case Op::undefined: observer_->fault(place, Fault::undefined_opcode, instruction.offset); break;
    case Op::nothing: break;
    case Op::wait_one: return wait(place, 1);
    case Op::wait: return wait(place, std::max(instruction[0], dialect().scripts.shortest_delay));
    case Op::wait_n: return wait(place, std::max(instruction.n, dialect().scripts.shortest_rest));
    case Op::call: return push(place, 0, instruction[0]);
    case Op::loop: return push(place, instruction[0], script.offset);
    case Op::end: return script.depth == 0 ? finish(place) : pop(place, instruction);
    case Op::loop_end:
    case Op::pop: return pop(place, instruction);
    case Op::jump: jump_if(true); break;
    case Op::if_zero: jump_if(script.value == 0); break;
    case Op::if_negative: jump_if(script.value < 0); break;
    case Op::if_not_negative: jump_if(script.value >= 0); break;
    case Op::load: set_value(place, instruction[0]); break;
    case Op::subtract: set_value(place, script.value - instruction[0]); break;
    case Op::mask: set_value(place, script.value & instruction[0]); break;
    case Op::poke: store(instruction[1], script.value + instruction[0]); break;
    case Op::reserve_voices: observer_->reserve_voices(place, instruction[0]); break;
    case Op::return_voices: observer_->reserve_voices(place, 0); break;
    default:
      if (place.level() == Level::layer) return execute_in_layer(place, instruction);
      return place.level() == Level::channel ? execute_in_channel(place, instruction)
                                             : execute_in_sequence(instruction);
  }
  return Step::next;
}

Sequencer::Step Sequencer::wait(Place place, int ticks) {
  if (ticks == 0) return Step::next;
  if (place.level() == Level::layer) return finish(place);  // a layer takes any wait but a rest for its end
  script_at(place).wait = ticks;
  return Step::yield;
}

Sequencer::Step Sequencer::push(Place place, int passes, int target) {
  Script& script = script_at(place);
  if (script.depth == stack_depth) return fault(place, Fault::stack_overflow);
  script.stack[script.depth++] = {script.offset, static_cast<std::uint8_t>(passes)};
  script.offset = target;
  return Step::next;
}

Sequencer::Step Sequencer::pop(Place place, const Instruction& instruction) {
  Script& script = script_at(place);
  // The entry before the stack is the script's own offset, so the console jumps to where it already is.
  if (script.depth == 0 && instruction.op() == Op::loop_end) return Step::next;
  if (script.depth == 0) return fault(place, Fault::stack_underflow);
  Script::Frame& top = script.stack[script.depth - 1];
  const bool again = instruction.op() == Op::loop_end && --top.passes != 0;
  if (again || instruction.op() == Op::end) script.offset = top.offset;
  if (!again) --script.depth;
  return Step::next;
}

Sequencer::Step Sequencer::finish(Place place) {
  switch (place.level()) {
    case Level::sequence: stop(); break;
    case Level::channel: stop_channel(place.channel); break;
    case Level::layer: stop_layer(place); break;
  }
  return Step::yield;
}

Sequencer::Step Sequencer::fault(Place place, Fault fault) {
  observer_->fault(place, fault, script_at(place).last_offset);
  return finish(place);
}

void Sequencer::set_value(Place place, int value) {
  const bool is_wide = dialect().scripts.has_wide_value && place.level() == Level::sequence;
  script_at(place).value = is_wide ? value : static_cast<std::int8_t>(value);
}

int Sequencer::random_below(int limit, int all_values, int shift) const {
  return static_cast<int>((random_word_ >> shift) % static_cast<std::uint32_t>(limit != 0 ? limit : all_values));
}

int Sequencer::byte_at(int offset) const { return offset < 0 ? 0 : BigReader(memory(), offset).u8(); }
int Sequencer::word_at(int offset) const { return offset < 0 ? 0 : BigReader(memory(), offset).u16(); }

void Sequencer::store(int offset, int byte) {
  if (offset < 0 || offset >= std::ssize(memory())) return;
  const auto print = [&] { return Fingerprint().add(offset, memory_[offset], 0).value(); };
  memory_fingerprint_ ^= print();
  memory_[offset] = static_cast<std::uint8_t>(byte);
  memory_fingerprint_ ^= print();
}

}  // namespace reprise::audioseq
