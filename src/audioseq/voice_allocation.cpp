// How a note gets a voice, and loses it. The probes named voices-... show these rules.
#include "audioseq/driver.h"

namespace reprise::audioseq {
namespace {

// A channel's voice policy. Of the last three, the first that is set counts.
constexpr int retakes_own = 1;
constexpr int only_channel = 2;
constexpr int only_private = 4;
constexpr int only_shared = 8;

/// `all` are the channel's pool, the sequence's and the shared one.
std::span<const int> pools_for(const VoiceRules& rules, int policy, const std::array<int, 3>& all) {
  if ((policy & only_channel) != 0) return std::span(all).first(1);
  if (!rules.has_sequence_pool) return all;
  if ((policy & only_private) != 0) return std::span(all).first(2);
  return std::span(all).last((policy & only_shared) != 0 ? 1 : 3);
}

}  // namespace

void Driver::play(int layer, const Note& note) {
  const Claim& claim = claims_[layer];
  if (note.legato && claim.is_marked) return;
  const bool is_tied = note.legato && note.can_tie && can_tie(layer);
  if (!is_tied) {
    if (note.legato && !note.can_tie && claim.has_started) end_note(layer, Ending::key_off);
    remember(layer, find_voice(layer));
    if (claim.voice == none) report(layer, Fault::note_dropped);
  }
  if (claim.voice == none || tenancies_[claim.voice].owner != layer) return;
  Voice& voice = voices_[claim.voice];
  if (is_tied) voice.tie(sequencer_, claim.place);
  voice.restart_glide(sequencer_, claim.place);
  if (sequencer_.dialect().pitch.tie_restarts_vibrato) voice.restart_vibrato(sequencer_, claim.place);
}

bool Driver::can_tie(int layer) const {
  const Claim& claim = claims_[layer];
  if (claim.voice == none || !claim.has_started) return false;
  return !rules().tie_needs_owner || tenancies_[claim.voice].owner == layer;
}

/// Acts on the voice that the layer remembers. A cut is a key-off with the fast release.
void Driver::end_note(int layer, Ending ending) {
  Claim& claim = claims_[layer];
  const int number = claim.voice;
  if (number == none) return;
  if (rules().forgets_at_key_off && channel_of(layer).voice_policy == 0) remember(layer, none);
  Tenancy& tenancy = tenancies_[number];
  // The voice of a cancelled note stays in handover, keeps its priority and goes on falling.
  if (tenancy.waiter == layer) tenancy.waiter = none;
  if (tenancy.owner == layer) {
    claim.has_started = false;
    release(number, claim.place, ending);
    return;
  }
  const bool is_own_tail = tenancy.owner == none && tenancy.waiter == none && tenancy.last_owner == layer;
  if (ending == Ending::cut && is_own_tail && rules().cut_reaches_tail) voices_[number].envelope().cut();
}

void Driver::release(int number, Place owner, Ending ending) {
  const Channel& channel = sequencer_.channel(owner.channel);
  Tenancy& tenancy = tenancies_[number];
  Voice& voice = voices_[number];
  voice.take_snapshot(sequencer_, owner);
  if (sequencer_.is_muted(channel, sequencer_.dialect().mute.silencing_flags)) set_bit(ended_, number);
  tenancy.last_owner = tenancy.owner;
  tenancy.owner = none;
  tenancy.has_been_released = true;
  priorities_[number] = channel.released_priority;
  if (ending == Ending::cut) {
    voice.envelope().cut();
    return;
  }
  voice.envelope().key_off(sequencer_.articulation_of(owner).release, channel.sustain);
  lists_.to_front(number, VoiceList::decaying);
}

void Driver::remember(int layer, int voice) {
  claims_[layer].voice = voice;
  layers_with_voices_[layer] = voice != none;
}

/// Each way is tried on all the pools that the policy allows before the next way is.
int Driver::find_voice(int layer) {
  const int policy = channel_of(layer).voice_policy;
  if ((policy & retakes_own) != 0) {
    if (const int number = retake(layer); number != none) return number;
  }
  const std::array all_pools{claims_[layer].place.channel, sequence_pool, shared_pool};
  for (const auto take : {&Driver::take_free, &Driver::take_decaying, &Driver::steal}) {
    for (const int pool : pools_for(rules(), policy, all_pools)) {
      if (const int number = (this->*take)(pool, layer); number != none) return number;
    }
  }
  claims_[layer].has_started = false;
  return none;
}

int Driver::retake(int layer) {
  const int number = claims_[layer].voice;
  if (number == none || tenancies_[number].last_owner != layer) return none;
  if (tenancies_[number].waiter != none && !rules().retakes_blindly) return none;
  promise(number, layer);
  if (rules().retakes_blindly) lists_.to_back_of_shared(number, VoiceList::handover);
  return number;
}

int Driver::take_free(int pool, int layer) {
  const std::optional<int> number = lists_.back_of(pool, VoiceList::free);
  if (!number) return none;
  start(*number, layer);
  lists_.to_front(*number, VoiceList::active);
  return *number;
}

int Driver::take_decaying(int pool, int layer) {
  const bool by_priority = rules().takes_tails_by_priority;
  const std::optional<int> number = by_priority ? lists_.weakest_of(pool, VoiceList::decaying, priorities_)
                                                : lists_.back_of(pool, VoiceList::decaying);
  if (!number || (by_priority && priorities_[*number] >= channel_of(layer).priority)) return none;
  promise(*number, layer);
  return *number;
}

int Driver::steal(int pool, int layer) {
  using enum VoiceRules::Stealing;
  const int priority = channel_of(layer).priority;
  const int highest_victim = rules().stealing == equal_priority ? priority : priority - 1;
  const std::optional<int> held = lists_.weakest_of(pool, VoiceList::active, priorities_);
  std::optional<int> awaited;
  if (rules().stealing == lower_priority_or_waiting)
    awaited = lists_.weakest_of(pool, VoiceList::handover, priorities_);
  const bool takes_awaited = awaited && (!held || priorities_[*awaited] <= priorities_[*held]);
  const std::optional<int> victim = takes_awaited ? awaited : held;
  if (!victim || priorities_[*victim] > highest_victim) return none;

  Tenancy& tenancy = tenancies_[*victim];
  const int loser = takes_awaited ? tenancy.waiter : tenancy.owner;
  if (loser != none) report(loser, Fault::voice_stolen);
  // A voice in handover is falling fast already, and keeps its place. [voices-priority-mixed]
  if (!takes_awaited) {
    if (loser != none) end_note(loser, Ending::cut);
    lists_.to_back(*victim, VoiceList::handover);
  }
  tenancy.waiter = layer;
  if (!rules().priority_1_is_released) priorities_[*victim] = priority;
  return *victim;
}

/// The voice fades quickly, and the layer's note starts when it has.
void Driver::promise(int number, int layer) {
  tenancies_[number].waiter = layer;
  priorities_[number] = rules().priority_1_is_released ? 1 : channel_of(layer).priority;
  voices_[number].envelope().cut();
  lists_.to_back(number, VoiceList::handover);
}

void Driver::start(int number, int layer) {
  tenancies_[number] = {.owner = layer, .waiter = tenancies_[number].waiter};
  priorities_[number] = channel_of(layer).priority;
  remember(layer, number);
  claims_[layer].has_started = true;
  voices_[number].start(sequencer_, claims_[layer].place);
  set_bit(busy_, number);
  set_bit(fresh_, number);
  set_bit(ended_, number, false);
}

}  // namespace reprise::audioseq
