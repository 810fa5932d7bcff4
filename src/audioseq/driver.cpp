#include "audioseq/driver.h"

namespace reprise::audioseq {
namespace {

// A channel's voice policy.
constexpr int retakes_own = 1;
constexpr int only_channel = 2;
constexpr int only_private = 4;
constexpr int only_shared = 8;

std::span<const int> pools_for(int policy, const std::array<int, 3>& all) {
  if ((policy & only_channel) != 0) return std::span(all).first(1);
  if ((policy & only_private) != 0) return std::span(all).first(2);
  return std::span(all).last((policy & only_shared) != 0 ? 1 : 3);
}

}  // namespace

const Preset& preset_for(const Dialect& dialect, const GameState& state) {
  const std::span<const Preset> presets = presets_of(dialect);
  return presets[state.preset >= 0 && state.preset < std::ssize(presets) ? state.preset : 0];
}

Clock clock_for(const Dialect& dialect, const GameState& state) {
  return {dialect.timing(state.pal), preset_for(dialect, state).rate};
}

Driver::Driver(const Song& song, const GameState& state)
    : sequencer_(song, state),
      clock_(clock_for(*song.dialect, state)),
      rate_factor_(static_cast<float>(nominal_rate) / static_cast<float>(clock_.rate())),
      lists_(preset_for(*song.dialect, state).voices) {}

int Driver::update(Observer* watcher) {
  watcher_ = watcher;
  sequencer_.update(*this);
  for (const int number : Bits(busy_)) update_voice(number);
  watcher_ = nullptr;
  const std::int64_t start = std::exchange(frame_, clock_.frame_of(sequencer_.updates()));
  return static_cast<int>(frame_ - start);
}

void Driver::update_voice(int number) {
  Voice& voice = voices_[number];
  const bool zelda = sequencer_.dialect().zelda();
  const int cutting = mute::cut_notes | (zelda ? 0 : mute::freeze_scripts);
  if (voice.is_held() && sequencer_.is_muted(sequencer_.channel(voice.layer().channel), cutting)) {
    claim_of(voice.layer()).voice = none;
    voice.cut();
    priorities_[number] = 1;
    lists_.to_front(number, zelda ? VoiceList::decaying : VoiceList::free);
  }
  const bool is_over = voice.is_over();
  if (is_over && voice.is_held()) claim_of(voice.layer()).voice = none;
  if (is_over && !waiting_[number]) {
    voice.cut();
    set_bit(busy_, number, false);
    lists_.to_back(number, VoiceList::free);
    return;
  }
  if (is_over) {
    start(number, *waiting_[number]);
    lists_.to_back(number, VoiceList::active);
  }
  voice.update(sequencer_, rate_factor_);
  if (is_over && zelda) voice.silence();
  if (voice.is_fresh() && voice.is_capped()) report(voice.layer(), Fault::pitch_capped);
}

void Driver::note_on(Place layer, const Note& note) {
  if (watcher_ != nullptr) watcher_->note_on(layer, note);
  if (note.legato && slur(layer, note)) return;
  release(layer);
  if (!take_voice(layer)) report(layer, Fault::note_dropped);
}

/// True if the note needs no new voice.
bool Driver::slur(Place layer, const Note& note) {
  const Claim& claim = claim_of(layer);
  // In Zelda, once the voice has died by itself, the rest of the phrase is silent.
  if (claim.voice == none) return sequencer_.dialect().zelda() && sequencer_.layer(layer).key_down;
  Voice& voice = voices_[claim.voice];
  if (waiting_[claim.voice] || note.sound != voice.note().sound || note.slot != voice.note().slot) return false;
  voice.slur(sequencer_);
  return true;
}

void Driver::key_off(Place layer) {
  if (watcher_ != nullptr) watcher_->key_off(layer);
  release(layer);
}

void Driver::release(Place layer) {
  Claim& claim = claim_of(layer);
  const int number = std::exchange(claim.voice, none);
  if (number == none) return;
  claim.last_voice = number;
  if (!std::exchange(waiting_[number], std::nullopt)) voices_[number].key_off(sequencer_);
  priorities_[number] = sequencer_.channel(layer.channel).released_priority;
  lists_.to_front(number, VoiceList::decaying);
}

bool Driver::take_voice(Place layer) {
  const Channel& channel = sequencer_.channel(layer.channel);
  const int last = claim_of(layer).last_voice;
  if ((channel.voice_policy & retakes_own) != 0 && last != none && has_bit(busy_, last) &&
      voices_[last].layer() == layer && !waiting_[last]) {
    promise(last, layer);
    return true;
  }
  const std::array all_pools{layer.channel, sequence_pool, shared_pool};
  const auto first_in_pools = [&](const auto& find) -> std::optional<int> {
    for (const int pool : pools_for(channel.voice_policy, all_pools)) {
      if (const std::optional<int> found = find(pool)) return found;
    }
    return std::nullopt;
  };
  if (const auto number = first_in_pools([&](int pool) { return lists_.back_of(pool, VoiceList::free); })) {
    start(*number, layer);
    lists_.to_front(*number, VoiceList::active);
    return true;
  }
  auto number = first_in_pools([&](int pool) { return lists_.back_of(pool, VoiceList::decaying); });
  if (!number) number = first_in_pools([&](int pool) { return victim_in(pool, channel.priority); });
  if (number) promise(*number, layer);
  return number.has_value();
}

std::optional<int> Driver::victim_in(int pool, int priority) const {
  std::optional<int> victim = lists_.weakest_of(pool, VoiceList::active, priorities_);
  if (!sequencer_.dialect().zelda()) return victim && priorities_[*victim] <= priority ? victim : std::nullopt;
  const std::optional<int> promised = lists_.weakest_of(pool, VoiceList::handover, priorities_);
  if (promised && (!victim || priorities_[*promised] <= priorities_[*victim])) victim = promised;
  return victim && priorities_[*victim] < priority ? victim : std::nullopt;
}

void Driver::start(int number, Place layer) {
  voices_[number].start(sequencer_, layer);
  waiting_[number].reset();
  priorities_[number] = sequencer_.channel(layer.channel).priority;
  claim_of(layer).voice = number;
  set_bit(busy_, number);
}

/// The voice fades quickly, and the layer's note starts when it has.
void Driver::promise(int number, Place layer) {
  Voice& voice = voices_[number];
  if (const std::optional<Place> loser = voice.is_held() ? voice.layer() : waiting_[number]) {
    claim_of(*loser).voice = none;
    report(*loser, Fault::voice_stolen);
  }
  voice.cut();
  waiting_[number] = layer;
  priorities_[number] = sequencer_.channel(layer.channel).priority;
  claim_of(layer).voice = number;
  lists_.to_back(number, VoiceList::handover);
}

void Driver::reserve_voices(Place owner, int count) {
  if (watcher_ != nullptr) watcher_->reserve_voices(owner, count);
  lists_.reserve(owner.channel < 0 ? sequence_pool : owner.channel, count);
}

void Driver::executing(Place place, const Instruction& instruction) {
  if (watcher_ != nullptr) watcher_->executing(place, instruction);
}

void Driver::fault(Place place, Fault fault, int offset) {
  if (watcher_ != nullptr) watcher_->fault(place, fault, offset);
}

void Driver::report(Place layer, Fault kind) { fault(layer, kind, sequencer_.layer(layer).script.last_offset); }

}  // namespace reprise::audioseq
