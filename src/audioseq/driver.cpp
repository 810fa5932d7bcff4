#include "audioseq/driver.h"

namespace reprise::audioseq {

Driver::Driver(const Song& song, const GameState& state)
    : sequencer_(song, state),
      clock_(sequencer_.timing()),
      lists_(preset_for(*song.dialect, state).voices),
      voices_(preset_for(*song.dialect, state).voices, Voice(sequencer_, state.sound_mode)) {}

int Driver::update(Observer* watcher) {
  watcher_ = watcher;
  fresh_ = 0;
  sequencer_.update(*this);
  sequencer_.refresh_levels(layers_with_voices_);
  if (rules().reclaims_first) {
    for (const int number : Bits(busy_)) check_owner(number);
  }
  for (const int number : Bits(busy_)) {
    if (rules().reclaims_first || check_owner(number)) update_voice(number);
  }
  watcher_ = nullptr;
  if (watcher != nullptr) watcher->voices_updated();
  const std::int64_t start = frame_;
  frame_ = clock_.frame_of(sequencer_.updates());
  return static_cast<int>(frame_ - start);
}

bool Driver::is_running(int layer) const {
  const Layer& state = sequencer_.layer(claims_[layer].place);
  return state.id == layer && state.script.running;
}

bool Driver::is_released(int number) const {
  return rules().priority_1_is_released ? priorities_[number] == 1 : tenancies_[number].has_been_released;
}

/// Releases a voice that its owner can no longer key off, or that a mute cuts. False if it is not to be updated.
bool Driver::check_owner(int number) {
  Tenancy& tenancy = tenancies_[number];
  const int owner = tenancy.owner;
  if (owner == none) return true;
  const auto count_as_released = [&] {
    tenancy.has_been_released = true;
    priorities_[number] = 1;
  };
  const bool is_sounding = priorities_[number] != 0 && !is_released(number);
  if (!rules().priority_1_is_released && !tenancy.has_been_released && claims_[owner].voice != number) {
    voices_[number].envelope().cut();
    count_as_released();
    return true;
  }
  const Channel& channel = channel_of(owner);
  const bool has_lost_layer = is_sounding && !is_running(owner);
  if (!has_lost_layer && !channel.allocated) {
    count_as_released();
    return !rules().abandons_orphans;
  }
  if (has_lost_layer || sequencer_.is_muted(channel, sequencer_.dialect().mute.cutting_flags)) {
    end_note(owner, Ending::cut);
    lists_.to_front(number, rules().reclaims_first ? VoiceList::free : VoiceList::decaying);
    count_as_released();
  }
  return true;
}

bool Driver::is_over(int number) const {
  const Envelope& envelope = voices_[number].envelope();
  if (has_bit(ended_, number)) return true;
  return rules().ends_at_silence && is_released(number) ? envelope.is_silent() : envelope.is_off();
}

void Driver::update_voice(int number) {
  if (priorities_[number] == 0) return;
  Tenancy& tenancy = tenancies_[number];
  if (is_over(number)) {
    if (tenancy.waiter == none || (!is_released(number) && !has_bit(ended_, number))) return free_voice(number);
    start(number, tenancy.waiter);
    tenancy.waiter = none;
    lists_.to_back(number, VoiceList::active);
  }
  const bool has_owner = tenancy.owner != none;
  const bool follows = has_owner && !is_released(number);
  Voice& voice = voices_[number];
  voice.update(sequencer_, follows ? std::optional(claims_[tenancy.owner].place) : std::nullopt, has_owner);
  if (has_bit(fresh_, number) && has_owner && voice.is_capped()) report(tenancy.owner, Fault::pitch_capped);
}

void Driver::free_voice(int number) {
  Tenancy& tenancy = tenancies_[number];
  if (tenancy.owner != none && rules().death_marks_layer) claims_[tenancy.owner].is_marked = true;
  tenancy = {.waiter = tenancy.waiter};
  priorities_[number] = 0;
  set_bit(busy_, number, false);
  lists_.to_back(number, VoiceList::free);
}

void Driver::executing(Place place, const Instruction& instruction) {
  if (watcher_ != nullptr) watcher_->executing(place, instruction);
  const Op op = instruction.op();
  // A gate does not clear the mark. [legato-died-gates]
  if (op == Op::rest || op == Op::legato || op == Op::legato_off) claims_[sequencer_.layer(place).id].is_marked = false;
}

void Driver::fault(Place place, Fault fault, int offset) {
  if (watcher_ != nullptr) watcher_->fault(place, fault, offset);
}

void Driver::report(int layer, Fault kind) {
  const Place place = claims_[layer].place;
  fault(place, kind, sequencer_.layer(place).script.last_offset);
}

void Driver::started(Place place) {
  if (place.level() != Level::layer) return;
  const int layer = sequencer_.layer(place).id;
  claims_[layer] = {place};
  remember(layer, none);
}

void Driver::note_on(Place place, const Note& note) {
  if (watcher_ != nullptr) watcher_->note_on(place, note);
  play(sequencer_.layer(place).id, note);
}

void Driver::key_off(Place place) {
  if (watcher_ != nullptr) watcher_->key_off(place);
  end_note(sequencer_.layer(place).id, Ending::key_off);
}

void Driver::key_off_again(Place place) { end_note(sequencer_.layer(place).id, Ending::key_off); }

void Driver::legato_goes_on(Place place) {
  const int layer = sequencer_.layer(place).id;
  const int number = claims_[layer].voice;
  if (rules().cancels_waiting_legato && number != none && tenancies_[number].waiter == layer)
    end_note(layer, Ending::key_off);
}

void Driver::reserve_voices(Place owner, int count) {
  lists_.reserve(owner.channel < 0 ? sequence_pool : owner.channel, count);
}

}  // namespace reprise::audioseq
