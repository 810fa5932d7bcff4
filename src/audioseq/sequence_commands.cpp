// The instructions of the sequence level.
#include "audioseq/sequencer.h"

namespace reprise::audioseq {
namespace {

constexpr int bytes_in_a_step = 8;  // copying them costs about as much as an instruction

float in_127ths(int value) { return static_cast<float>(value) / 127; }

}  // namespace

Sequencer::Step Sequencer::execute_in_sequence(const Instruction& instruction) {
  const int value = script_.value;
  const auto entry = [&] { return word_at(instruction[0] + 2 * value); };
  switch (instruction.op()) {
    case Op::start_channel: start_channel(instruction.n, instruction); break;
    case Op::stop_channel: stop_channel(instruction.n); break;
    case Op::test_channel: test_channel(channels_[instruction.n]); break;
    case Op::init_channels: init_channels(instruction[0]); break;
    case Op::free_channels: free_channels(instruction[0]); break;
    case Op::mute_channels:
      for (int number = 0; value != -1 && number < channel_count; ++number)
        channels_[number].muted = has_bit(static_cast<unsigned>(entry()), number);
      break;
    case Op::table_call: return value != -1 && script_.depth != stack_depth - 1 ? push({}, 0, entry()) : Step::next;
    case Op::table_jump:
      if (value != -1) script_.offset = entry();
      break;
    case Op::halt: frozen_ = true; return Step::yield;
    case Op::skip_tick: skips_tick_ = true; return Step::yield;
    case Op::random: set_value({}, random_below(instruction[0], 256, 2)); break;
    case Op::read_port:
    case Op::write_port:
    case Op::subtract_port: access_port(instruction); break;
    case Op::preload: ports_[instruction.n] = 0; break;
    case Op::load_sequence: load_sequence(instruction); break;
    case Op::run_sequence: return run_sequence(instruction);
    default: apply_to_sequence(instruction);
  }
  return Step::next;
}

void Sequencer::apply_to_sequence(const Instruction& instruction) {
  const int operand = instruction[0];
  switch (instruction.op()) {
    case Op::tempo: set_tempo(operand * timing_.tempo_unit); break;
    case Op::tempo_change: change_tempo(operand * timing_.tempo_unit); break;
    case Op::master_volume: master_.set(in_127ths(operand)); break;
    case Op::master_change: master_.add(in_127ths(operand)); break;
    case Op::master_scale: master_.set_scale(in_127ths(operand)); break;
    case Op::fade_mode: master_.set_mode(operand, instruction[1]); break;
    case Op::mute: muted_ = true; break;
    case Op::mute_flags: mute_flags_ = operand; break;
    case Op::mute_scale: mute_scale_ = in_127ths(operand); break;
    case Op::transpose: transposition_ = operand; break;
    case Op::transpose_by: transposition_ = static_cast<std::int16_t>(transposition_ + operand); break;
    case Op::voice_policy: voice_policy_ = operand; break;
    case Op::velocity_table: velocity_table_ = operand; break;
    case Op::gate_table: gate_table_ = operand; break;
    default: break;
  }
}

void Sequencer::access_port(const Instruction& instruction) {
  constexpr int ports_cleared_by_reading = 2;
  std::int8_t& port = ports_[dialect().scripts.has_ports ? instruction.n : 0];
  if (instruction.op() == Op::write_port) {
    port = static_cast<std::int8_t>(script_.value);
  } else if (instruction.op() == Op::subtract_port) {
    set_value({}, script_.value - port);
  } else {
    set_value({}, port);
    if (dialect().scripts.has_ports && instruction.n < ports_cleared_by_reading) port = -1;
  }
}

void Sequencer::set_tempo(int tempo) {
  if (tempo > timing_.tick_threshold) observer_->fault({}, Fault::tempo_too_high, script_.last_offset);
  tempo_ = std::clamp(tempo, 1, timing_.tick_threshold);
}

void Sequencer::change_tempo(int change) {
  if (dialect().time.tempo_change == TimeRules::TempoChange::sets_offset) {
    tempo_offset_ = change;
  } else {
    set_tempo(static_cast<std::uint16_t>(tempo_ + change));  // so a sum below zero is the top tempo
  }
}

void Sequencer::test_channel(const Channel& channel) {
  using enum ScriptRules::ChannelTest;
  const ScriptRules::ChannelTest rule = dialect().scripts.channel_test;
  if (rule == has_ended_if_set_up && !channel.allocated) return;
  const bool is_over = rule == is_not_running ? !channel.script.running : channel.allocated && channel.finished;
  script_.value = is_over ? 1 : 0;
}

void Sequencer::init_channels(int mask) {
  for (const int number : Bits(mask)) {
    if (dialect().scripts.pools_channels) {
      free_channel(number);
      take_channel(number);
      observer_->started({number});
    }
    Channel& channel = channels_[number];
    channel.font = fonts_.empty() ? unnamed_font : fonts_.back();
    channel.mute_flags = mute_flags_;
    channel.voice_policy = voice_policy_;
  }
}

void Sequencer::free_channels(int mask) {
  if (!dialect().scripts.pools_channels) return;
  for (const int number : Bits(mask)) free_channel(number);
}

/// The console takes a field for each kilobyte. Scripts load well ahead, so here it is done at once.
void Sequencer::load_sequence(const Instruction& instruction) {
  const LibrarySequence* other = song_->library ? song_->library->sequence(instruction[0]) : nullptr;
  ports_[instruction.n] = other != nullptr ? 1 : 0;
  if (other == nullptr) {
    observer_->fault({}, Fault::missing_sequence, instruction.offset);
    return;
  }
  for (int i = 0; i < std::ssize(other->bytes); ++i) store(instruction[1] + i, other->bytes[i]);
  steps_ += std::ssize(other->bytes) / bytes_in_a_step;
}

Sequencer::Step Sequencer::run_sequence(const Instruction& instruction) {
  constexpr int this_player = 0xFF;
  constexpr int music_player = 0;
  if (instruction[0] != this_player && instruction[0] != music_player) return Step::next;
  if (dialect().scripts.fade_out_blocks_run && instruction[0] == this_player && master_.is_fading_out()) {
    --script_.offset;  // it returns before it has read its second operand
    return Step::next;
  }
  const LibrarySequence* other = song_->library ? song_->library->sequence(instruction[1]) : nullptr;
  if (other == nullptr) observer_->fault({}, Fault::missing_sequence, instruction.offset);
  stop();
  if (other != nullptr) begin(other->bytes, other->fonts);
  return Step::yield;
}

}  // namespace reprise::audioseq
