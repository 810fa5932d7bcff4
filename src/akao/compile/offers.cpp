#include "akao/compile/offers.h"

#include <set>

#include "akao/envelopes.h"
#include "spu/spu.h"

namespace reprise::akao {
namespace {

using compiler::Offer;
using compiler::Target;

Target target_of(ff7::Choice choice, const ff7::Instrument& instrument) {
  if (choice.key) return {.slot = choice.instrument, .key = choice.key};
  return {.slot = choice.instrument, .transpose = -instrument.sounds_above};
}

/// A drum is on offer at its usual key, and at each that stands for a General MIDI drum.
void add_named(int slot, const ff7::Instrument& instrument, std::vector<Offer>& offers) {
  std::set<std::optional<int>> keys;
  const auto add = [&](std::optional<int> key, GmSound sound) {
    if (keys.insert(key).second)
      offers.push_back({target_of({slot, key}, instrument), std::string(instrument.name), sound});
  };
  if (!instrument.sound.percussion) return add(std::nullopt, instrument.sound);
  add(instrument.usual_key, instrument.sound);
  for (int key = first_percussion_key; key <= last_percussion_key; ++key) {
    const std::optional<ff7::Choice> choice = ff7::choice_for({true, key});
    if (choice && choice->instrument == slot) add(choice->key, {true, key});
  }
}

}  // namespace

Offers::Offers(const Dialect& dialect, const SampleSets& sets) : bank_(sets) {
  if (!dialect.has_instr_pairs()) return;
  int unnamed = 0;
  for (int slot = 0; slot < key_count; ++slot) {
    const bool is_assumed = sets.empty();
    if (!is_assumed && !zone_of(slot)) continue;
    const ff7::Instrument* known = ff7::identify(sets, slot);
    if (known != nullptr) named_[slot] = known;
    if (known == nullptr && !is_assumed) ++unnamed;
  }
  if (unnamed > std::ssize(named_)) named_.clear();
}

std::optional<Zone> Offers::zone_of(int slot) const {
  if (!has(slot)) return std::nullopt;
  const Articulation& record = bank_[slot];
  spu::DecodedSample decoded = spu::decode_sample(bank_.memory(), record.start, record.loop);
  if (std::ranges::none_of(decoded.pcm, [](int frame) { return frame != 0; })) return std::nullopt;
  const auto sample =
      std::make_shared<Sample>(Sample{"", std::move(decoded.pcm), spu::sample_rate, decoded.loop_start});
  return Zone{.sample = sample, .root = record.unity_key(), .envelope = envelope_of(record.adsr)};
}

std::vector<Offer> Offers::all() const {
  std::vector<Offer> offers;
  for (const auto& [slot, instrument] : named_) add_named(slot, *instrument, offers);
  if (!offers.empty()) return offers;
  for (int slot = 0; slot < instrument_count; ++slot) {
    if (std::optional<Zone> zone = zone_of(slot)) offers.push_back({.target = {.slot = slot}, .zone = std::move(zone)});
  }
  return offers;
}

std::optional<Target> Offers::recommended(GmSound sound) const {
  if (named_.empty()) return std::nullopt;
  const std::optional<ff7::Choice> choice = ff7::choice_for(sound);
  if (!choice) return Target{};
  const auto found = named_.find(choice->instrument);
  if (found == named_.end() || found->second != ff7::retail_instrument(found->first)) return std::nullopt;
  return target_of(*choice, *found->second);
}

compiler::KeyRange Offers::keys_of(int slot) const {
  constexpr double register_reach = 23.5;  // semitones above 44,100 Hz
  const auto named = named_.find(slot);
  if (!has(slot) && named == named_.end()) return {};
  const double unity_key = has(slot) ? bank_[slot].unity_key() : named->second->tuning().unity_key();
  return {0, std::clamp(static_cast<int>(unity_key + register_reach), semitones, key_count - 1)};
}

}  // namespace reprise::akao
